"""Reading and judging a Bode sketch, for the types in `answers/bode.py`."""
