"""Chooses the weights of fusion on recordings whose text is known."""

from __future__ import annotations

import importlib
import json
import os
import tempfile
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from . import _native
from ._arguments import Path, texts_of
from ._error_rate import ErrorRate, error_rate
from ._errors import UsageError
from ._fusion import WhisperFusion
from ._listener import Progress

_RATE = 16_000
_LONGEST_SECONDS = 30
_WEIGHTS_FILE = "weights.json"

# What the bundle's own weights are multiplied by, and what is then added to its token bonus. The order breaks ties.
_CHANGES = [(1.0, 0.0), (0.75, 0.0), (1.25, 0.0), (0.5, 0.0), (1.0, -0.3), (0.25, 0.0), (0.0, 0.0)]


class Trial(NamedTuple):
    """Some weights, and the rate of character errors with them."""

    weights: dict[str, float]
    error_rate: ErrorRate


def tune_fusion(
    folder: Path,
    model: Any,
    processor: Any,
    recordings: Sequence[Any],
    references: Iterable[str],
    *,
    save: bool = True,
    progress: Progress | None = None,
    **options: Any,
) -> list[Trial]:
    """Transcribes some recordings with seven sets of weights, and returns the trials with the best first.

    `model` and `processor` are Whisper's from transformers, and `options` go to its `generate`. Each recording is an
    array of up to 30 seconds at 16 kHz. The weights of one trial are all 0, which is Whisper alone. With `save`, the
    best become the folder's own.
    """
    said = texts_of(references)
    if len(said) != len(recordings) or not said:
        raise UsageError(f"there are {len(recordings)} recordings and {len(said)} references; give one for each")
    if any(len(recording) > _LONGEST_SECONDS * _RATE for recording in recordings):
        raise UsageError(f"a recording is over {_LONGEST_SECONDS} seconds at 16 kHz; resample it, or cut it shorter")
    untuned = json.loads(_native.Fusion(os.fspath(folder)).untuned_weights())
    fusions = [WhisperFusion(folder, **_changed(untuned, *change)) for change in _CHANGES]
    options = {"language": "ja", "task": "transcribe", "num_beams": 5, **options}

    heard: list[list[str]] = []
    for recording in recordings:
        if progress is not None:
            progress("Transcribing", len(heard), len(recordings))
        heard.append(_transcribe_with_each(fusions, model, processor, recording, options))
    trials = []
    for fusion, hypotheses in zip(fusions, zip(*heard)):
        trials.append(Trial(fusion.weights, error_rate(said, hypotheses, unit="character", ignore_punctuation=True)))
    trials.sort(key=lambda trial: trial.error_rate)
    if save:
        _save(trials[0].weights, os.path.join(folder, _WEIGHTS_FILE))
    return trials


def _changed(weights: dict[str, float], factor: float, extra_bonus: float) -> dict[str, float]:
    scaled = {name: factor * weight for name, weight in weights.items()}
    scaled["token_bonus"] += extra_bonus
    return {name: round(weight, 4) for name, weight in scaled.items()}


def _transcribe_with_each(
    fusions: list[WhisperFusion], model: Any, processor: Any, recording: Any, options: dict[str, Any]
) -> list[str]:
    features = processor(recording, sampling_rate=_RATE, return_tensors="pt").input_features
    # The encoder takes much of the time, and does not depend on the weights.
    with importlib.import_module("torch").no_grad():
        encoded = model.get_encoder()(features.to(model.device, model.dtype))
    texts = []
    for fusion in fusions:
        # Beam search repeats the rows of this object in place.
        own = type(encoded)(last_hidden_state=encoded.last_hidden_state)
        tokens = model.generate(encoder_outputs=own, logits_processor=[fusion], **options)
        texts.append(processor.batch_decode(tokens, skip_special_tokens=True)[0].strip())
    return texts


def _save(weights: dict[str, float], path: str) -> None:
    """The file appears whole or not at all."""
    with tempfile.TemporaryDirectory(dir=os.path.dirname(path)) as scratch:
        draft = os.path.join(scratch, _WEIGHTS_FILE)
        with open(draft, "w", encoding="utf-8") as file:
            json.dump(weights, file, indent=2)
        os.replace(draft, path)
