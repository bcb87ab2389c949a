"""A language model."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from . import _native
from ._arguments import Path, texts_of
from ._errors import warn
from ._listener import Listener, Progress
from ._native import Score, State
from ._sharing import using
from ._source import Source

_NGRAMS_PER_BATCH = 4096


class WordScore(NamedTuple):
    """How well a model predicts one token."""

    word: str
    log10_probability: float
    ngram_length: int
    """The length of the listed n-gram that was used."""
    oov: bool
    """Whether the word is outside the vocabulary."""


class Ngram(NamedTuple):
    """One line of a model's ARPA file."""

    words: tuple[str, ...]
    log10_probability: float
    log10_backoff: float


class Model:
    """An n-gram model together with the way that its text is cut. Threads may share it.

    `path` is a file from `lm compile`, which opens at once, or an ARPA file, which has to be read.
    """

    def __init__(self, path: Path) -> None:
        self._load(Source(os.path.abspath(path)))

    @classmethod
    def _of(cls, source: Source, progress: Progress | None = None) -> Model:
        model = cls.__new__(cls)
        model._load(source, progress)
        return model

    def _load(self, source: Source, progress: Progress | None = None) -> None:
        self._source = source
        if source.name is None:
            self._native = _native.Model(source.path)
        else:
            # The model has the warnings too, so the listener is not asked for them.
            with using(source.path):
                self._native = _native.open_model(source.path, source.name, Listener(progress))
        warn(self._native.warnings())

    def __getstate__(self) -> tuple[Source, str]:
        return self._source, self.fingerprint

    def __setstate__(self, state: tuple[Source, str]) -> None:
        source, fingerprint = state
        self._load(source)
        source.require_unchanged(fingerprint, self.fingerprint)

    def __repr__(self) -> str:
        return f"<iikae.Model of order {self.order} from {self._source}>"

    def __contains__(self, word: str) -> bool:
        return self._native.knows(word)

    @property
    def fingerprint(self) -> str:
        """Tells this model from others."""
        return self._native.fingerprint()

    @property
    def order(self) -> int:
        """The length of its longest n-grams."""
        return len(self.ngram_counts)

    @property
    def ngram_counts(self) -> list[int]:
        """How many n-grams of each length it lists, from 1 on."""
        return self._native.ngram_counts()

    def vocabulary(self) -> list[str]:
        """Its words, without <s>, </s> and <unk>."""
        return self._native.vocabulary()

    def ngrams(self, length: int) -> Iterator[Ngram]:
        """The n-grams of one length, in the order of their words."""
        start = 0
        while batch := self._native.ngrams(length, start, _NGRAMS_PER_BATCH):
            for words, probability, backoff in batch:
                yield Ngram(tuple(words), probability, backoff)
            start += len(batch)

    def cut(self, text: str) -> list[str]:
        """Cuts a text into words, as the model's corpora were cut."""
        return self._native.cut(text)

    def score(self, text: str) -> Score:
        """Cuts a text and scores it. Several sentences are scored each from its own start."""
        return self._native.score(text)

    def score_tokens(self, words: str | Iterable[str]) -> Score:
        """Scores one sentence that is already cut: a list of words, or a string with spaces between them."""
        return self._native.score_tokens(" ".join(texts_of(words)))

    def score_many(self, texts: Iterable[str]) -> list[Score]:
        """Gives `score` of each text, using all cores."""
        return self._native.score_many(texts_of(texts))

    def start(self, *, in_sentence: bool = False) -> State:
        """The state at the start of a sentence, or with `in_sentence` that of no known history."""
        return self._native.start(in_sentence)

    def next(self, state: State, word: str) -> tuple[float, State]:
        """The log10 probability of a word in a state, and the state after it. The word "</s>" ends a sentence."""
        return self._native.next(state, word)

    def next_many(self, state: State, words: Iterable[str]) -> list[tuple[float, State]]:
        """Gives `next` of each word in one state."""
        return self._native.next_many(state, texts_of(words))
