"""The filled answer sheet of a paper exam: reading its cells and rows, and storing them."""
