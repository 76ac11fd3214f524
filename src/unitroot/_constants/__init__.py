"""The numbers that the whole package shares: `limits` and `tolerances`.

A constant that was chosen by trial stands at the top of the module that uses it, and
studies/constants.py shows what each one does.
"""
