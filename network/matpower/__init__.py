"""MATPOWER case files, and the PYPOWER dictionaries that mirror them."""
