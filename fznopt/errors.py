"""The one error that users see as a message instead of a traceback."""


class FznoptError(Exception):
    """A fault in the input, the options or the environment. The text names the place and the cause."""
