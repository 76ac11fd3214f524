"""Which columns give the time, the unit and the values, as the user says or as we guess."""
