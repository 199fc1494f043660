"""Which columns of a table are features, which holds the labels, and which are left out."""

import re
from typing import NamedTuple

import numpy as np

from proxverify.data.cells import WHOLE, abridged, is_numeric, lacks_number
from proxverify.data.choices import LABEL_NAMES, Choices, name_key
from proxverify.data.classes import class_key
from proxverify.data.reading import shown
from proxverify.data.tables.decimals import not_a_number
from proxverify.data.tables.labels import QUOTED_CLASS
from proxverify.data.tables.table import Column, Table, in_column
from proxverify.errors import InputError

# Names that pandas and R give to an index that was saved, read again as a column, and saved.
SAVED_INDEX = re.compile(r"unnamed: \d+(\.\d+)*|level_\d+|\.\.\.\d+|row[._ ]?names?")
_ID = re.compile(r"(?i:(.*[\W_])?(id|uuid)|id[\W_].*|(row|sample|user|item)id)|.*[a-z](Id|ID)")
_COUNTER = re.compile(r"index|idx|(s\.? ?)?no|nr|row([._ ]?(no|num|number))?|obs|sample|case")
_R_INDEX = ("x", "x.1", "x.2")
_DATE_OR_TIME = re.compile(
    r"(\d{4}-\d\d|\d{1,4}([-/.])\w{1,3}\2\d{1,4}|\d+ days)([ T].*)?|\d\d?:\d\d(:[\d.]+)?( ?[AP]M)?"
)
_NUMBER_WITH_UNIT = re.compile(r"(?![<>])[\W_]*\d.*")  # $5, 12 kg, 3% or (2); >50K is a class
# Rows from which a first column that rises by one is no coincidence; more if it has a name.
_SURELY_COUNTING, _SURELY_COUNTING_DESPITE_NAME = 4, 8
_LONG_NUMBER = 10_000
_MANY_CLASSES = 20
_WORDS = "text"


class Roles(NamedTuple):
    features: list[Column]
    label: Column | None
    left_out: list[tuple[Column, str]]


def assign_roles(table: Table, choices: Choices) -> Roles:
    columns = table.columns
    names = [column.name for column in columns] if table.has_header else None
    label, features, ignored = choices.locate(names, len(columns), table.top)
    reasons = dict.fromkeys(ignored, "as chosen")
    settled = {label, *ignored, *(features or ())}
    free = [column for column in columns if column.position not in settled]
    seek_label = label is None and choices.label_column is not False

    if seek_label:
        label = _named_label(table, free)
        if label is None and table.last_is_label and columns[-1] in free:
            label = columns[-1].position
        free = [column for column in free if column.position != label]
    for column in free:
        if features is not None:
            reasons[column.position] = _kind_of_text(column) or "not chosen"
        elif reason := _why_no_feature(table, column, alone=len(free) == 1):
            reasons[column.position] = reason
    if seek_label and label is None:
        label = _only_words(table, [c for c in free if reasons.get(c.position) == _WORDS])
    if features is None:
        features = [c.position for c in free if c.position not in reasons]
    left_out = [(columns[k], reason) for k, reason in sorted(reasons.items()) if k != label]
    if not features:
        found = abridged([f"{shown(column.title)} ({reason})" for column, reason in left_out])
        cause = "no column of numbers is left for the features" + (found and f"; left out: {found}")
        raise InputError(f"{table.top}: {cause}")
    return Roles(
        [columns[k] for k in features], None if label is None else columns[label], left_out
    )


def _named_label(table: Table, free: list[Column]) -> int | None:
    named = [column for column in free if name_key(column.name) in LABEL_NAMES]
    keys = {name_key(column.name) for column in table.columns}
    # Beside x, y is a coordinate if there is a z, or another column for the labels.
    if {"x", "y"} <= keys and (
        "z" in keys or len(named) > 1 or any(_kind_of_text(c) == _WORDS for c in free)
    ):
        named = [c for c in named if name_key(c.name) != "y" or _kind_of_text(c)]
    return _the_one(table, named)


def _only_words(table: Table, columns: list[Column]) -> int | None:
    varied = [column for column in columns if len(set(column.cells())) > 1]
    return _the_one(table, varied)


def _the_one(table: Table, candidates: list[Column]) -> int | None:
    if len(candidates) > 1:
        found = abridged([shown(column.title) for column in candidates])
        advice = "set label_column to one of them, or to false for none"
        raise InputError(f"{table.top}: columns {found} could each hold the labels; {advice}")
    return candidates[0].position if candidates else None


def _why_no_feature(table: Table, column: Column, *, alone: bool) -> str | None:
    key = name_key(column.name)
    if not column.text.strip("\0 ") and not key:
        return "empty"
    if SAVED_INDEX.fullmatch(key) or (table.has_header and not key):
        return _unnamed(table, column)
    if _ID.fullmatch(column.name) and not _has_fractions(column):
        return "an id"
    if not column.is_plainly_numeric() and column.plain_numbers() is None:
        if kind := _kind_of_text(column):
            return kind
        if words := [c for c in column.cells() if not is_numeric(c) and not lacks_number(c)]:
            if re.fullmatch(r"[-+]?inf(inity)?", words[0], re.IGNORECASE):
                return None  # reading it names the cause
            raise not_a_number(table, column, words[0])
    return None if alone else _numbers_the_rows(table, column)


def _unnamed(table: Table, column: Column) -> str:
    before = table.columns[: column.position]
    leading = all(SAVED_INDEX.fullmatch(name_key(c.name) or "rownames") for c in before)
    if _has_fractions(column) or not (leading or _rises_by_one(column) or _kind_of_text(column)):
        raise _undecided(table, column, "has no name, and may be an index or a feature")
    return "row names" if _kind_of_text(column) else "a saved index"


def _numbers_the_rows(table: Table, column: Column) -> str | None:
    key = name_key(column.name)
    after_unnamed = key in _R_INDEX and not table.columns[0].name
    if column.position > 0 and not (after_unnamed or _COUNTER.fullmatch(key)):
        return None
    cells = column.cells()
    if len(cells) < 2 or len(set(cells)) < len(cells) or not all(map(WHOLE.fullmatch, cells)):
        return None
    if key in ("index", "idx"):
        return "a saved index"
    if _rises_by_one(column):
        telling = not key or key in _R_INDEX or cells[0] == "0"
        enough = _SURELY_COUNTING if telling else _SURELY_COUNTING_DESPITE_NAME
        if len(cells) >= enough or _COUNTER.fullmatch(key):
            return "counts the rows"
        if cells[0] == "0":
            raise _undecided(table, column, "may count the rows or be a feature")
    elif not key and len(cells) >= _SURELY_COUNTING and min(map(float, cells)) >= _LONG_NUMBER:
        raise _undecided(table, column, "holds long numbers that all differ, and may be an id")
    return None


def _kind_of_text(column: Column) -> str | None:
    """None for a column of numbers, also if they are badly written or have gaps."""
    if column.is_plainly_numeric():
        return None
    cells = [
        cell for cell in column.cells() if not lacks_number(cell) or cell in ("-", "None", "none")
    ]
    distinct = set(cells)
    if all(map(lacks_number, distinct)) or any(map(is_numeric, distinct)):
        return None
    if all(map(_DATE_OR_TIME.fullmatch, distinct)):
        return "dates or times"
    if len(distinct) < min(len(cells), _MANY_CLASSES) and all(
        map(QUOTED_CLASS.fullmatch, distinct)
    ):
        return _WORDS
    if all(
        _NUMBER_WITH_UNIT.fullmatch(c) or ("inf" in c.casefold()[:4] and len(c) < 5)
        for c in distinct
    ):
        return None
    classes = len(set(map(class_key, distinct)))
    if classes == len(cells) > (1 if column.position == 0 else 2):
        return "names that all differ"
    return "free text" if classes > max(_MANY_CLASSES, 0.8 * len(cells)) else _WORDS


def _has_fractions(column: Column) -> bool:
    cells = column.cells()
    return all(map(is_numeric, cells)) and any(re.search(r"[.,]\d*[1-9]", cell) for cell in cells)


def _rises_by_one(column: Column) -> bool:
    values = column.plain_numbers()
    return values is not None and bool((np.diff(values) == 1).all())


def _undecided(table: Table, column: Column, cause: str) -> InputError:
    advice = "name it in ignore_columns, or among feature_columns"
    return InputError(f"{table.top}: {in_column(column)} {cause}; {advice}")
