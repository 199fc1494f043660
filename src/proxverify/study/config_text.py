"""Read a config as people save and type it: a file, or `key=value` entries."""

import codecs
import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from proxverify.errors import InputError, looked_for

_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# In Western text, accented letters stand alone or in pairs, beside plain ones.
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[ÃÂ][^\0-\x7f]|\ufffd")
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_BEFORE_THE_VALUE = re.compile(r"^[ \xa0-]*(?:[\w.-]+:[ \xa0]+)?", re.MULTILINE)


def read_config(path: str | Path) -> dict[str, Any]:
    try:
        text = _decoded(Path(path).read_bytes(), path)
    except OSError as error:
        raise InputError(f"config file {path}: {error.strerror}{looked_for(path)}") from None
    # Text copied from a web page brings its code fence and its no-break spaces.
    text = _FENCE.sub("", re.sub(r"\r\n?", "\n", text))
    text = _BEFORE_THE_VALUE.sub(lambda start: start[0].replace("\xa0", " "), text)
    try:
        config = _parsed(text)
    except yaml.YAMLError as error:
        raise InputError(f"config file {path}, {_fault(error, text)}") from None
    if not isinstance(config, dict):
        fault = "is empty" if config is None else "must hold lines of the form `key: value`"
        raise InputError(f"config file {path} {fault}")
    if config.get("__use_yte__"):  # a template, which Snakemake's configs may be
        import yte

        return yte.process_yaml(text, require_use_yte=True)
    return config


def read_entries(words: Iterable[str]) -> dict[str, Any]:
    """The words after `--config`. A later entry wins, and `pl.stages=2` sets a nested key."""
    config: dict[str, Any] = {}
    for entry in _rejoined(words):
        key, equals, text = entry.partition("=")
        if not equals or not re.fullmatch(r"[A-Za-z_][\w-]+(\.[\w-]+)*", key):
            raise InputError(
                f"--config: {entry!r} is not of the form key=value. Write a list as "
                '"datasets=[a,b]", quote a value with spaces, and put targets before --config.'
            )
        try:
            value = _value(text)
        except yaml.YAMLError as error:
            raise InputError(f"--config: {entry!r}: {getattr(error, 'problem', error)}") from None
        for name in reversed(key.split(".")):
            value = {name: value}
        config = merged(config, value)
    return config


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    nested = {
        key: merged(base[key], value)
        for key, value in changes.items()
        if isinstance(value, dict) and isinstance(base.get(key), dict)
    }
    return base | changes | nested


def _decoded(content: bytes, path: str | Path) -> str:
    encoding = next((name for marks, name in _MARKS if content.startswith(marks)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
    text = content.decode("cp1252", "replace")
    if encoding != "utf-8-sig" or _NOT_WESTERN.search(text):
        raise InputError(
            f"config file {path}, line {line}: the encoding is not UTF-8, UTF-16 or Windows-1252; "
            "save the file as UTF-8"
        )
    print(f"proxverify: {path} is not UTF-8, and is read as Windows-1252", file=sys.stderr)
    return text


def _rejoined(words: Iterable[str]) -> Iterator[str]:
    """The shell splits an unquoted `datasets=[a, b]` at its space."""
    entry = ""
    for word in words:
        entry = f"{entry} {word}" if entry else word
        value = entry.partition("=")[2]
        bare = re.sub(r""""(\\.|[^"\\])*"|'[^']*'""", "", value)
        depth = sum(map(bare.count, "[{")) - sum(map(bare.count, "]}"))
        if not value.startswith(("[", "{")) or depth <= 0:
            yield entry
            entry = ""
    if entry:
        raise InputError(f"--config: {entry!r} lacks its closing bracket")


def _value(text: str) -> Any:
    if re.fullmatch(r'[\[{].*[\]}]|".*"|\'.*\'|[\w-]+: .*', text, re.DOTALL):
        return _parsed(text)
    return _scalar(text.strip("'\""))


def _scalar(text: str) -> Any:
    """A number only if nothing of its spelling is lost: 2026_12, 007 and 1.10 may be names."""
    if text in ("", "~", "null", "Null", "NULL"):
        return None
    for kind in (int, float):
        with suppress(ValueError):
            if str(number := kind(text)) == text and text[-1].isdigit():
                return number
    return {"true": True, "false": False}.get(text, text)


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"the key {key.value!r} is given twice"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


for _kind in ("int", "float", "bool", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_kind}", lambda _, node: _scalar(node.value))


def _parsed(text: str) -> Any:
    with suppress(ValueError):  # JSON may be indented with tabs, and YAML may not
        return json.loads(text, parse_int=_scalar, parse_float=_scalar)
    return yaml.load(text, _Loader)


def _fault(error: yaml.YAMLError, text: str) -> str:
    if isinstance(error, yaml.reader.ReaderError):
        line = text.count("\n", 0, error.position) + 1
        return f"line {line}: holds a control character, so it is not a text file of YAML or JSON"
    assert isinstance(error, yaml.MarkedYAMLError)
    assert error.problem_mark is not None
    problem = f"{error.context}, {error.problem}" if error.context else error.problem
    if text[error.problem_mark.index :].startswith("\t"):
        problem = "holds a tab, where YAML allows only spaces"
    elif "double-quoted" in str(error.context):
        problem = f"{problem}; put a path with backslashes in single quotes"
    return f"line {error.problem_mark.line + 1}: {problem}"
