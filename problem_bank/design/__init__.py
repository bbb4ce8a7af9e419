"""Compensators, marked by closing the loop."""
