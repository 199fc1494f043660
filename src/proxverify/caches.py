"""Places for caches and sockets where the usual ones cannot be written, as on compute nodes."""

import os
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

_LONGEST_SOCKET_PARENT = 60


def user_cache() -> Path:
    return _usual_cache() if _can_write(_usual_cache()) else _private_folder()


def redirect_caches() -> None:
    """Send Snakemake, Matplotlib and IPython there too, in this process and its children."""
    if (folder := user_cache()) != _usual_cache():
        os.environ["XDG_CACHE_HOME"] = str(folder)
    if not _can_write(Path(os.path.expanduser("~"))):
        for variable, name in (("MPLCONFIGDIR", "matplotlib"), ("IPYTHONDIR", "ipython")):
            os.environ.setdefault(variable, str(folder / name))


def _usual_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))


def _can_write(folder: Path) -> bool:
    nearest = next((path for path in (folder, *folder.parents) if os.path.exists(path)), folder)
    return folder.is_absolute() and nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


@cache
def _private_folder() -> Path:
    """The same from run to run, unless someone else could have put code there."""
    folder = Path(tempfile.gettempdir(), f"proxverify-cache-{os.getuid()}")
    try:
        folder.mkdir(0o700)
    except FileExistsError:
        found = folder.lstat()
        if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o022:
            return Path(tempfile.mkdtemp(prefix="proxverify-cache-"))
    return folder


def socket_folder() -> str:
    """A new private folder for sockets, whose paths may have only about a hundred bytes."""
    for parent in (tempfile.gettempdir(), "/tmp", "/var/tmp", "/dev/shm"):
        if len(os.fsencode(parent)) <= _LONGEST_SOCKET_PARENT:
            with suppress(OSError):
                return tempfile.mkdtemp(prefix="proxverify-", dir=parent)
    raise OSError(f"set TMPDIR to a writable folder of at most {_LONGEST_SOCKET_PARENT} characters")
