"""Counts a recogniser's errors."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Literal

from . import _native
from ._arguments import texts_of


class ErrorRate(float):
    """The errors for each unit that was said. It is a number, and also has the counts behind it."""

    length: int
    """The words, characters or morae of the references."""
    substitutions: int
    deletions: int
    insertions: int
    interval: tuple[float, float] | None
    """The 95% bootstrap interval over the utterances, if there are enough of them."""


def error_rate(
    references: str | Iterable[str],
    hypotheses: str | Iterable[str],
    *,
    unit: Literal["word", "character", "mora"] = "word",
    ignore_punctuation: bool = False,
    ignore_fillers: bool = False,
    ignore_number_spelling: bool = False,
) -> ErrorRate:
    """Counts the errors of each hypothesis against its reference, as the command `score` does with the same options."""
    counting = {
        "unit": unit,
        "ignore_punctuation": ignore_punctuation,
        "ignore_fillers": ignore_fillers,
        "ignore_number_spelling": ignore_number_spelling,
    }
    line = json.loads(_native.error_rate(texts_of(references), texts_of(hypotheses), json.dumps(counting)))
    rate = ErrorRate(line["error_rate"])
    rate.length = line["words"]
    rate.substitutions = line["substitutions"]
    rate.deletions = line["deletions"]
    rate.insertions = line["insertions"]
    rate.interval = None if line["error_rate_low"] is None else (line["error_rate_low"], line["error_rate_high"])
    return rate
