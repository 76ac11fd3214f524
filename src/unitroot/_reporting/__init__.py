"""Results, their pictures, and the cautions that they carry."""
