"""A corrector of recognisers' transcripts."""

from __future__ import annotations

import json
import os
from typing import NamedTuple

from . import _native
from ._arguments import Path
from ._errors import warn
from ._listener import Listener, Progress
from ._sharing import using
from ._source import Source


class Edit(NamedTuple):
    """One change to a transcript."""

    utterance: str
    """The id of its utterance, or else the number of its line or cue, from 1."""
    position: int
    """The number of its first character within the utterance, from 1."""
    heard: str
    written: str
    reading: str
    confidence: float
    reason: str
    example: str | None
    """A sentence of the task's text that has the new words."""


class Corrected(NamedTuple):
    """A transcript in the form that it came in, and what was changed."""

    text: str
    edits: list[Edit]


class Corrector:
    """Corrects a recogniser's text. `path` is a file from `lm compile --corrector`. Threads may share it."""

    def __init__(self, path: Path) -> None:
        self._load(Source(os.path.abspath(path)))

    @classmethod
    def _of(cls, source: Source, progress: Progress | None = None) -> Corrector:
        corrector = cls.__new__(cls)
        corrector._load(source, progress)
        return corrector

    def _load(self, source: Source, progress: Progress | None = None) -> None:
        self._source = source
        if source.name is None:
            self._native = _native.Corrector(source.path)
            return
        with using(source.path), Listener(progress) as listener:
            self._native = _native.open_corrector(source.path, source.name, listener)

    def __getstate__(self) -> tuple[Source, str]:
        return self._source, self._native.fingerprint()

    def __setstate__(self, state: tuple[Source, str]) -> None:
        source, fingerprint = state
        self._load(source)
        source.require_unchanged(fingerprint, self._native.fingerprint())

    def __repr__(self) -> str:
        return f"<iikae.Corrector from {self._source}>"

    def correct(self, transcript: str, *, min_confidence: float | None = None) -> Corrected:
        """Corrects plain lines, or the content of any file that the command `correct` takes, such as subtitles.

        Only edits with at least `min_confidence`, from 0 to 1, are made. The default is the corrector's own.
        """
        least = self._native.min_confidence() if min_confidence is None else min_confidence
        result = json.loads(self._native.correct(transcript, least))
        warn(result["warnings"])
        return Corrected(result["text"], [Edit(**edit) for edit in result["edits"]])
