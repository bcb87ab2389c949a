"""Turns Python's arguments into the words of a command line."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TypeVar, Union

from ._errors import UsageError

T = TypeVar("T")

Path = Union[str, "os.PathLike[str]"]

Many = Union[T, Iterable[T]]
"""One value, or several."""


def words_of(value: object) -> list[str]:
    if value is None:
        return []
    if isinstance(value, (str, bytes, os.PathLike)):
        return [os.fsdecode(value)]
    if isinstance(value, Iterable):
        return [word for item in value for word in words_of(item)]
    return [str(value)]


def flags_of(options: Mapping[str, object]) -> list[str]:
    """Each value is joined to its flag by =, so that one which begins with a hyphen stays a value.

    A flag whose name ends in a comma takes all its values as one list.
    """
    flags = []
    for name, value in options.items():
        flag = "--" + name.rstrip("_,").replace("_", "-")
        if isinstance(value, bool):
            flags += [flag] if value else []
            continue
        words = words_of(value)
        if value is not None and not words:
            raise UsageError(f"{name.rstrip(',')} is empty; give at least one value, or None")
        if words and name.endswith(","):
            words = [",".join(words)]
        flags += [f"{flag}={word}" for word in words]
    return flags


def texts_of(texts: str | Iterable[str]) -> list[str]:
    """A lone string is one text, and not a text for each of its characters."""
    return [texts] if isinstance(texts, str) else list(texts)
