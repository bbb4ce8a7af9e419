"""What a problem is, and the problems themselves, in a folder per topic."""
