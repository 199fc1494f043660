"""Validate a config against the schema before any job starts."""

import math
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from jsonschema.exceptions import best_match

from proxverify.errors import InputError
from proxverify.parts import PARTS
from proxverify.study.bundle import BUNDLE

Config = dict[str, Any]
_YAMLS_TRUTHS = {"yes": True, "on": True, "no": False, "off": False}  # or names of columns


def default_config() -> Config:
    """The study's own keys, and those that its parts declare."""
    defaults = yaml.safe_load((BUNDLE / "config/default.yaml").read_text(encoding="utf-8"))
    for section, keys in _part_settings().items():
        defaults[section] = {key: schema["default"] for key, schema in keys.items()}
    return defaults


def completed(config: Config) -> Config:
    """With the default of every key that is left out."""
    full = default_config()
    for key, value in config.items():
        nested = isinstance(value, dict) and isinstance(full.get(key), dict)
        full[key] = full[key] | value if nested else value
    return full


def _part_settings() -> Config:
    return {section: keys for part in PARTS for section, keys in part.settings.items()}


def validated(config: Config) -> Config:
    """The config with each value in its schema's type."""
    schema = yaml.safe_load((BUNDLE / "workflow/schemas/config.schema.yaml").read_text("utf-8"))
    for section, keys in _part_settings().items():
        closed = {"type": "object", "additionalProperties": False}
        schema["properties"][section] = closed | {"properties": keys}
    typed = _typed(config, schema, schema["$defs"])
    if error := best_match(Draft202012Validator(schema).iter_errors(typed)):
        raise InputError(_explain(error))
    return typed


def suggestion(word: str, known: Any) -> str:
    close = get_close_matches(word, list(known), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def _typed(value: Any, schema: Any, definitions: Config) -> Any:
    """A number may arrive as text, and a name such as 2024 as a number."""
    if not isinstance(schema, dict):
        return value
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    kinds = schema.get("type", "")
    if isinstance(value, dict):
        named, others = schema.get("properties", {}), schema.get("additionalProperties")
        return {k: _typed(v, named.get(k, others), definitions) for k, v in value.items()}
    if "array" in kinds and isinstance(value, str | int | float | list):
        items = value if isinstance(value, list) else [value]
        return [_typed(item, schema["items"], definitions) for item in items]
    if "null" in kinds and value in ("null", "None"):
        return None
    if "boolean" in kinds and isinstance(value, str):
        truths = {"true": True, "false": False} | (_YAMLS_TRUTHS if kinds == "boolean" else {})
        return truths.get(value.lower(), value)
    if isinstance(value, bool) and "string" in kinds and "boolean" not in kinds:
        return str(value).lower()
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return value
    if "integer" in kinds or "number" in kinds:
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := float(value)):
                return int(number) if number.is_integer() else number
    return str(value)  # where a number belongs, the schema then refuses it


def _explain(error: ValidationError) -> str:
    path = [str(part) for part in error.absolute_path]
    if error.validator == "additionalProperties":
        assert isinstance(error.schema, dict)
        assert isinstance(error.instance, dict)
        known = error.schema["properties"]
        key = str(next(key for key in error.instance if key not in known))
        return f"config: unknown key {'.'.join([*path, key])!r}{suggestion(key, known)}"
    return f"config: {'.'.join(path)}: {error.message}"
