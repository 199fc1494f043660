"""What the readers refuse, before they allocate for it."""

from proxverify.errors import InputError

MAX_COLUMNS = 100_000_000  # LIBSVM's widest sets have some 55 million
MAX_ROWS = 500_000_000
MAX_UNPACKED_BYTES = 16 * 2**30
MAX_LINE_LENGTH = 2**28


def check_shape(where: str, n: int, d: int) -> None:
    if d > MAX_COLUMNS:
        raise InputError(f"{where}: {d:,} columns are more than the limit of {MAX_COLUMNS:,}")
    if n > MAX_ROWS:
        raise InputError(f"{where}: {n:,} rows are more than the limit of {MAX_ROWS:,}")


def check_size(where: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{where}: unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
