"""The sample course of `polemark demo`, and its simulated class."""
