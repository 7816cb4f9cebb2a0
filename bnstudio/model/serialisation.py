"""Frozen dataclasses to and from JSON, checked against their type annotations."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from bnstudio.model.errors import BNStudioError

Record = TypeVar("Record")

_hints = cache(get_type_hints)


def encode(value: Any) -> Any:
    """Plain lists and dicts. Fields at their default are left out, so a default must never change."""
    if is_dataclass(value):
        return {
            item.name: encode(getattr(value, item.name))
            for item in fields(value)
            if getattr(value, item.name) != item.default
        }
    return [encode(item) for item in value] if isinstance(value, tuple) else value


def decode(kind: type[Record], value: Any, what: str) -> Record:
    """The record that `encode` made `value` from. `what` starts the message if it is not one."""
    try:
        return _decode(kind, value, "it")
    except BNStudioError as error:
        raise BNStudioError(f"{what} cannot be used. {error}") from None


def _decode(kind: Any, value: Any, place: str) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return None if value is None else _decode(inner[0], value, place)
    if origin is Literal and isinstance(value, str) and value in inner:
        return value
    if origin is tuple and isinstance(value, list | tuple):
        kinds = [inner[0]] * len(value) if inner[-1] is ... else inner
        if len(kinds) == len(value):
            return tuple(_decode(k, item, place) for k, item in zip(kinds, value, strict=True))
    if is_dataclass(kind) and isinstance(value, Mapping):
        return _decode_fields(kind, value)
    if kind is float and type(value) in (int, float) and abs(value) < 1e308 and math.isfinite(value):
        return float(value)
    if kind in (str, int, bool) and type(value) is kind:
        return value
    raise BNStudioError(f"The value {repr(value)[:60]} is not right for {place}.")


def _decode_fields(kind: Any, value: Mapping[str, Any]) -> Any:
    hints = _hints(kind)
    for key in value:
        if key not in hints:
            raise BNStudioError(f"“{key}” is not known to this version of BN Studio.")
    for item in fields(kind):
        if item.default is MISSING and item.name not in value:
            raise BNStudioError(f"“{item.name}” is missing.")
    return kind(**{key: _decode(hints[key], item, f"“{key}”") for key, item in value.items()})
