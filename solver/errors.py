"""The errors that reach a user as a message, not as a traceback."""


class InputError(Exception):
    """Bad input. The message names the file, the place and the mend."""


class Undefined(ValueError):
    """The quantity asked for does not exist for this system. The message says why."""


class Notice(UserWarning):
    """Something that the user should know, and that does not stop the work."""
