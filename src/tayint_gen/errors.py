"""The failures that users see as a message, never as a traceback."""


class TayintError(Exception):
    """The work failed. The command exits with status 1."""


class InputError(TayintError):
    """A spec, a file or a call is wrong. The command exits with status 2."""
