"""The error that the user can mend."""

import os


class InputError(ValueError):
    """A bad file, download or setting. The message is one line that names the cause."""


def looked_for(path: str | os.PathLike[str]) -> str:
    """Ends a message on a missing file: under `--directory`, a relative path starts there."""
    return "" if os.path.isabs(path) else f" (looked in {os.getcwd()})"
