"""Puts a model of the user's field into Whisper's search. Nothing here imports torch, whose tensors it is given."""

from __future__ import annotations

import dataclasses
import importlib
import json
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from . import _native
from ._arguments import Path
from ._errors import UsageError, warn

# How many of Whisper's likeliest tokens the model chooses among. More gave no fewer errors.
_CANDIDATES = 16


class WhisperFusion:
    """A logits processor for Whisper: `model.generate(…, num_beams=5, logits_processor=[WhisperFusion(folder)])`.

    `folder` is one from `lm bundle --for whisper`. The weights are the folder's own unless they are given. To the
    score of a token it adds `lm_weight` times its log probability under the model, less `background_weight` times
    that under a bigram of general text, plus `token_bonus`. Threads may share it.
    """

    def __init__(
        self,
        folder: Path,
        *,
        lm_weight: float | None = None,
        background_weight: float | None = None,
        token_bonus: float | None = None,
    ) -> None:
        self.folder = os.path.abspath(folder)
        opened = _native.Fusion(self.folder)
        given = {"lm_weight": lm_weight, "background_weight": background_weight, "token_bonus": token_bonus}
        weights = json.loads(opened.weights()) | {name: value for name, value in given.items() if value is not None}
        self._native = opened.with_weights(json.dumps(weights))
        self._threads = threading.local()

    @property
    def weights(self) -> dict[str, float]:
        """The three weights, under the names that the constructor takes."""
        return dict(json.loads(self._native.weights()))

    def __repr__(self) -> str:
        weights = ", ".join(f"{name}={value}" for name, value in self.weights.items())
        return f"iikae.WhisperFusion({self.folder!r}, {weights})"

    def __getstate__(self) -> tuple[str, dict[str, float]]:
        return self.folder, self.weights

    def __setstate__(self, state: tuple[str, dict[str, float]]) -> None:
        WhisperFusion.__init__(self, state[0], **state[1])

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        """Takes the tokens so far and the scores of the next, with a row for each beam, and returns new scores."""
        if scores.shape[-1] != self._native.token_count():
            raise UsageError(
                f"{self.folder} was made for a Whisper with {self._native.token_count()} tokens, and this one has "
                f"{scores.shape[-1]}; run `lm bundle` with this model's tokenizer.json"
            )
        tokens = input_ids.tolist()
        if not any(map(self._native.applies_to, tokens)):
            warn(["Whisper is not transcribing Japanese, so fusion does nothing; give it language='ja'"])
            return scores
        likeliest, candidates = scores.topk(_CANDIDATES, dim=-1)
        bonuses = scores.new_tensor(self._search().bonuses(tokens, candidates.tolist(), likeliest.tolist()))
        # The other tokens must not overtake any candidate.
        fused = scores + bonuses.amin(dim=-1, keepdim=True)
        return fused.scatter_(-1, candidates, likeliest + bonuses)

    def _search(self) -> _native.Fusion:
        """A search remembers its beams from step to step, so each thread has its own."""
        if not hasattr(self._threads, "search"):
            self._threads.search = self._native.with_weights(self._native.weights())
        search: _native.Fusion = self._threads.search
        return search

    @contextmanager
    def attached_to(self, model: Any) -> Iterator[None]:
        """Within a `with` block, makes a model of openai-whisper use fusion in `transcribe` and `decode`."""
        decoding = importlib.import_module("whisper.decoding")
        torch = importlib.import_module("torch")

        def decode(mel: Any, options: Any = None, **changes: Any) -> Any:
            task = decoding.DecodingTask(model, dataclasses.replace(options or decoding.DecodingOptions(), **changes))
            self._join(task.decoder)
            with torch.no_grad():
                return task.run(mel[None])[0] if mel.ndim == 2 else task.run(mel)

        model.decode = decode
        try:
            yield
        finally:
            del model.decode

    def _join(self, decoder: Any) -> None:
        update = decoder.update

        def update_with_fusion(tokens: Any, logits: Any, totals: Any) -> Any:
            fused = self(tokens, logits.float().log_softmax(dim=-1))
            # The decoder normalises each row again, which would hide what the model thinks of a beam as a whole.
            totals += fused.logsumexp(dim=-1) * (tokens[:, -1] != decoder.eot)
            return update(tokens, fused, totals)

        decoder.update = update_with_fusion
