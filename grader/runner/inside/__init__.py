"""The code of the processes that run notebooks. None of it is ever given a key."""
