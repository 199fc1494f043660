"""Samples are known in advance, so a row is prefetched from memory before its step."""

import numpy as np

from proxverify.arrays import Floats, Integers
from proxverify.jit import inlined, prefetch
from proxverify.problems.row_kernels import Data, entries

Span = tuple[np.uint64, np.uint64]  # the positions of a later row's non-zeros

_HEADERS_AHEAD, _ROWS_AHEAD = 24, 8
LINE = np.uint64(8)  # values in a cache line
_ONE = np.uint64(1)


@inlined
def look_ahead(data: Data, samples: Integers, slopes: Floats, position: int) -> Span:
    """Prefetch the offset, label and slope of a later row; return the span of a nearer one.

    The label and slope are skipped if `slopes` is empty.
    """
    indptr, _, _, labels = data
    last = samples.size - 1
    far = samples[np.uint64(min(position + _HEADERS_AHEAD, last))]
    prefetch(indptr, far)
    if slopes.size:
        prefetch(labels, far)
        prefetch(slopes, far)
    near = samples[np.uint64(min(position + _ROWS_AHEAD, last))]
    return np.uint64(indptr[near]), np.uint64(indptr[np.uint64(near + 1)])


@inlined
def load_line(data: Data, position: np.uint64) -> None:
    prefetch(data[1], position)
    prefetch(data[2], position)


@inlined
def load_span(data: Data, start: np.uint64, stop: np.uint64) -> None:
    while start < stop:
        load_line(data, start)
        start += LINE
    load_line(data, stop - _ONE)


@inlined
def next_row(data: Data, samples: Integers, slopes: Floats, position: int) -> int:
    """The row at `position`, after prefetching a later one."""
    start, stop = look_ahead(data, samples, slopes, position)
    load_span(data, start, stop)
    return samples[np.uint64(position)]


@inlined
def add_row_while_loading(data: Data, row: int, scale: float, x: Floats, later: Span) -> None:
    """x += scale·z. The later row is prefetched bit by bit: all at once would block the core."""
    _, indices, values, _ = data
    span = entries(data, row)
    k, stop, wanted = np.uint64(span.start), np.uint64(span.stop), later[0]
    while k + LINE <= stop:
        load_line(data, wanted)
        for offset in range(LINE):
            x[indices[k + offset]] += scale * values[k + offset]
        k += LINE
        wanted += LINE
    load_span(data, wanted, later[1])
    for entry in range(k, stop):
        x[indices[entry]] += scale * values[entry]
