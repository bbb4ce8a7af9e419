"""Bode and Nyquist plots, and margins."""
