"""A study's results as tables: their columns, their files, `load_study` and `compare`."""
