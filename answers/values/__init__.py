"""The values that the answer types read and compare: quantities, regions, formulas, systems."""
