"""Keeps iikae's SQLite apart from Python's own.

A process's locks on a file are shared by all its code, so two copies of SQLite within it do not see each other's. One
would fold away the log that the other still reads, which gives wrong rows and can damage the file.
"""

from __future__ import annotations

import os
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ._errors import InUseError

# Linux and macOS have it. Windows needs no check, since its locks are each handle's own.
_OPEN_FILES = "/dev/fd"

_lock = threading.Lock()
_own_uses: Counter[str] = Counter()


@contextmanager
def using(database: str) -> Iterator[None]:
    """Refuses a database that anything but iikae has open in this process."""
    path = os.path.realpath(database)
    with _lock:
        if not _own_uses[path] and _is_open(path):
            raise InUseError(
                f"{database} is open elsewhere in this process, as by sqlite3.connect, which can damage it; "
                "close that connection first, or query with Workspace.sql"
            )
        _own_uses[path] += 1
    try:
        yield
    finally:
        with _lock:
            _own_uses[path] -= 1


def _is_open(path: str) -> bool:
    if not (os.path.exists(path) and os.path.isdir(_OPEN_FILES)):
        return False
    database = os.stat(path)
    for descriptor in os.listdir(_OPEN_FILES):
        # Some are closed by now, such as the one that listed them.
        with suppress(OSError):
            if os.path.samestat(os.fstat(int(descriptor)), database):
                return True
    return False
