"""The error that the user can mend."""


class InputError(ValueError):
    """A bad file, download or setting. The message is one line that names the cause."""
