"""Hears what long work tells of itself."""

from __future__ import annotations

import logging
from typing import Callable, Optional

from ._errors import warn

Progress = Callable[[str, int, Optional[int]], object]
"""Takes the name of a stage, how much of it is done, and its size if that is known."""


class Listener:
    """Passes progress on as it comes, and gives the warnings when the work has ended.

    A warning that a filter turns into an exception would otherwise cancel the work halfway.
    """

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress
        self._warnings: list[str] = []
        self._label = ""
        self._done = 0
        self._total: int | None = None

    def __enter__(self) -> Listener:
        return self

    def __exit__(self, *exception: object) -> None:
        warn(self._warnings)

    def stage(self, label: str, total: int | None) -> None:
        self._label = label
        self._total = total
        self._done = 0
        self.advance(0)

    def advance(self, amount: int) -> None:
        self._done += amount
        if self._progress is not None:
            self._progress(self._label, self._done, self._total)

    def notice(self, message: str) -> None:
        logging.getLogger("iikae").info(message)

    def warning(self, message: str) -> None:
        self._warnings.append(message)
