"""The analyser and the parser."""

from __future__ import annotations

import json
import os
from typing import Any, NamedTuple

from . import _native
from ._arguments import Path


class Morpheme(NamedTuple):
    """A word with IPADIC's tags. A tag that the dictionary lacks is empty."""

    surface: str
    lemma: str
    pos: str
    pos_detail: str
    pos_subdetail: str
    conjugation_type: str
    conjugation_form: str
    reading: str
    pronunciation: str


class Bunsetsu(NamedTuple):
    """A content word with the function words that follow it."""

    text: str
    morphemes: list[Morpheme]
    head: int | None
    """The index of the bunsetsu that it depends on. The last has none."""


class CasePair(NamedTuple):
    """A noun that fills a case of a verb."""

    noun: str
    case: str
    """Its particle, such as を."""
    verb: str
    """The base form."""


class Sentence(NamedTuple):
    """One sentence with its analysis."""

    text: str
    morphemes: list[Morpheme]
    bunsetsu: list[Bunsetsu]
    pairs: list[CasePair]


class Analyzer:
    """Cuts Japanese into morphemes and bunsetsu, and finds its case pairs, as `corpus add` does.

    `user_dict` is a file of extra words, as for `--user-dict`.
    """

    def __init__(self, user_dict: Path | None = None) -> None:
        self._user_dict = None if user_dict is None else os.path.abspath(user_dict)
        self._native = _native.Analyzer(self._user_dict)

    def __reduce__(self) -> tuple[type[Analyzer], tuple[str | None]]:
        return type(self), (self._user_dict,)

    def analyze(self, text: str) -> list[Sentence]:
        """Splits a text into sentences, and analyses each."""
        return [_sentence(fields) for fields in json.loads(self._native.analyze(text))]


def _sentence(fields: dict[str, Any]) -> Sentence:
    morphemes = [Morpheme(**morpheme) for morpheme in fields["morphemes"]]
    bunsetsu = []
    for chunk in fields["bunsetsu"]:
        span = chunk["morphemes"]
        bunsetsu.append(Bunsetsu(chunk["text"], morphemes[span["start"] : span["end"]], chunk["head"]))
    return Sentence(fields["text"], morphemes, bunsetsu, [CasePair(**pair) for pair in fields["pairs"]])
