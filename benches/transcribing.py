"""Runs Whisper with transformers, for the benchmarks of fusion. It needs torch, transformers, soundfile and soxr."""

import importlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

RATE = 16000
BEAMS = 5

# No sentence of the benchmarks has half as many. It bounds the time that a loop of Whisper's own takes.
MOST_TOKENS = 160


def read_sound(path: Path) -> Any:
    samples, rate = importlib.import_module("soundfile").read(path, dtype="float32", always_2d=True)
    return importlib.import_module("soxr").resample(samples.mean(axis=1), rate, RATE)


def by_id(path: Path) -> dict[str, str]:
    lines = (line.partition(" ") for line in path.read_text(encoding="utf-8").splitlines())
    return {name: text.strip() for name, _, text in lines}


def write_by_id(path: Path, texts: Iterable[tuple[str, str]]) -> None:
    path.write_text("".join(f"{name} {' '.join(text.split())}\n" for name, text in texts), encoding="utf-8")


@contextmanager
def sharing_the_recording() -> Iterator[None]:
    """Decodes a single recording far faster, with the same result.

    Its beams all attend to the same encoding, which transformers copies for each of them at every step.
    """

    def reorder(cache: Any, beams: Any) -> None:
        cache.self_attention_cache.reorder_cache(beams)
        for layer in cache.cross_attention_cache.layers:
            layer.keys = layer.keys[:1].expand_as(layer.keys)
            layer.values = layer.values[:1].expand_as(layer.values)

    with patch("transformers.cache_utils.EncoderDecoderCache.reorder_cache", reorder):
        yield


class Whisper:
    def __init__(self, size: str) -> None:
        transformers = importlib.import_module("transformers")
        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        self.name = f"openai/whisper-{size}"
        self.model = transformers.WhisperForConditionalGeneration.from_pretrained(self.name).eval()
        self.processor = transformers.WhisperProcessor.from_pretrained(self.name)

    def tokenizer_file(self) -> Path:
        return Path(importlib.import_module("huggingface_hub").hf_hub_download(self.name, "tokenizer.json"))

    def transcribe(self, sounds: Sequence[Any], **options: Any) -> list[str]:
        """Decodes a batch of short recordings with a beam of five."""
        features = self.processor(list(sounds), sampling_rate=RATE, return_tensors="pt").input_features
        options = {"num_beams": BEAMS, "max_new_tokens": MOST_TOKENS, **options}
        tokens = self.model.generate(features, language="ja", task="transcribe", **options)
        return [text.strip() for text in self.processor.batch_decode(tokens, skip_special_tokens=True)]
