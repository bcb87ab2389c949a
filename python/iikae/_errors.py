"""The package's exceptions, one for each kind of failure, and its warning."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class Error(Exception):
    """Any failure of iikae. Its message names the cause and the remedy."""

    result: Any = None
    """What the command reported before it failed, as `check`, `update` and `replay` do."""


class UsageError(Error, ValueError):
    """The request makes no sense whatever the data."""


class NotFoundError(Error, LookupError):
    """No file or stored object has the name."""


class InputError(Error, ValueError):
    """A file or corpus cannot be used as it is."""


class InUseError(Error):
    """Other objects depend on the one to be removed or replaced."""


class DatabaseError(Error):
    """The database could not be opened, read or written."""


class FileError(Error, OSError):
    """Another file could not be read or written."""


class MemoryBudgetError(Error):
    """A step would need more memory than the budget allows."""


class IikaeWarning(UserWarning):
    """A result may not be what you expect."""


_BY_KIND: dict[str, type[Error]] = {
    "Usage": UsageError,
    "NotFound": NotFoundError,
    "Input": InputError,
    "InUse": InUseError,
    "Database": DatabaseError,
    "Io": FileError,
    "BrokenPipe": FileError,
    "Memory": MemoryBudgetError,
}


def of_kind(kind: str, message: str) -> Error:
    """The exception for one of Rust's `ErrorKind`s. The native module calls this."""
    return _BY_KIND.get(kind, Error)(message)


def warn(messages: Iterable[str]) -> None:
    """Gives each warning at the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    for message in messages:
        warnings.warn(message, IikaeWarning, stacklevel=level)
