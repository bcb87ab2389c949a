"""A database, and every command on it."""

from __future__ import annotations

import importlib
import json
import os
from collections.abc import Iterable, Sequence
from typing import Any

from . import _native
from ._arguments import Path, flags_of, words_of
from ._commands import Commands
from ._correction import Corrector
from ._listener import Listener, Progress
from ._model import Model
from ._sharing import using
from ._source import Source

# What these print is a file's content, and no JSON.
_PRINT_TEXT = ["counts extract"]

# The command's complaint names a flag that the caller never gave.
_NO_OUTPUT = "--json needs standard output; name a file with --output"


class Rows(list[dict[str, Any]]):
    """The result of a query, with a dictionary for each row. `pandas.DataFrame(rows)` takes it as it is."""

    def __init__(self, columns: Sequence[str] = (), rows: Iterable[Sequence[Any]] = ()) -> None:
        super().__init__(dict(zip(columns, row)) for row in rows)
        self.columns = list(columns)

    def to_pandas(self) -> Any:
        """A data frame, which has the columns even if there is no row."""
        return importlib.import_module("pandas").DataFrame(list(self), columns=self.columns)


class Workspace(Commands):
    """One iikae database. The first command that adds to it creates the file.

    Each command is a method: `iikae lm build NAME --from A B --order 4` is `lm_build(NAME, from_=[A, B], order=4)`.
    Other threads run meanwhile, and Ctrl-C cancels the command and leaves the data as they were.

    `progress` is called with the name of a stage, how much of it is done, and its size or None. `memory`, such as
    "2G", `threads` and `note` are the global options of those names.
    """

    def __init__(
        self,
        path: Path = "iikae.db",
        *,
        progress: Progress | None = None,
        memory: str | None = None,
        threads: int | None = None,
        note: str | None = None,
    ) -> None:
        self.path = os.path.abspath(path)
        self.progress = progress
        self.memory = memory
        self.threads = threads
        self.note = note

    def __repr__(self) -> str:
        return f"iikae.Workspace({self.path!r})"

    def __getstate__(self) -> dict[str, Any]:
        # A progress bar belongs to the process that shows it.
        return {**self.__dict__, "progress": None}

    def sql(self, query: str, parameters: Sequence[str | float | None] = ()) -> Rows:
        """Answers one read-only statement, with a parameter for each ? in it."""
        values = [parameters] if isinstance(parameters, str) else list(parameters)
        with using(self.path), Listener() as listener:
            encoded = json.dumps([_plain(value) for value in values], allow_nan=False)
            return Rows(*json.loads(_native.query(self.path, query, encoded, listener)))

    def model(self, name: str) -> Model:
        """Estimates a model, and keeps it in memory as it is now."""
        return Model._of(Source(self.path, name), self.progress)

    def corrector(self, name: str) -> Corrector:
        """Loads a corrector and its model as they are now."""
        return Corrector._of(Source(self.path, name), self.progress)

    def _perform(self, command: str, positional: list[object], options: dict[str, object]) -> Any:
        prints_json = command not in _PRINT_TEXT
        settings = {"db": self.path, "json": prints_json, "memory": self.memory, "threads": self.threads}
        flags = flags_of({**options, **settings, "note": self.note})
        with using(self.path), Listener(self.progress) as listener:
            printed, failure = _native.run(["iikae", *command.split(), *flags, "--", *words_of(positional)], listener)
        result = json.loads(printed) if prints_json and printed else printed
        if failure is not None:
            failure.result = result or None
            failure.args = (str(failure).replace(_NO_OUTPUT, f"`{command}` writes a file; name it with `output`"),)
            raise failure
        return result


def _plain(value: Any) -> Any:
    """SQLite has no truth values, and JSON knows none of NumPy's numbers."""
    value = value.item() if hasattr(value, "item") else value
    if value is not None and not isinstance(value, (str, int, float)):
        raise TypeError(f"a parameter is a string, a number or None, and not {type(value).__name__}")
    return int(value) if isinstance(value, bool) else value
