"""The bounds on the work that one answer can cause."""

MAX_LENGTH = 2000
MAX_NESTING = 24
MAX_EXPONENT = 300
MAX_DEGREE = 24
MAX_TERMS = 120
MAX_ENTRIES = 200
MAX_BITS = 2000
