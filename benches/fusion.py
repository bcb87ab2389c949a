"""Measures fusion in Whisper on real speech: python3 benches/fusion.py DATA [--only SECTION…]

Run it where iikae's wheel, torch, transformers, soundfile and soxr are installed. DATA has corpora/written.txt.gz, and
speech/philosophy and speech/everyday with text.txt.gz, dev.ref, test.ref and audio/ID.mp3. Transcripts are kept in
--folder, and are not made again, so several processes can share the sections out.
"""

import argparse
import importlib
import re
import shutil
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from speech import ROOT
from transcribing import RATE, Whisper, by_id, read_sound, sharing_the_recording, write_by_id

import iikae

SMALL_SENTENCES = 100
TIMED_SENTENCES = 40
LONG_RECORDINGS = 4
SENTENCES_PER_RECORDING = 10


class Bench:
    def __init__(self, data: Path, folder: Path) -> None:
        self.data = data.resolve()
        self.folder = folder.resolve()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.workspace = iikae.Workspace(self.folder / "iikae.db")
        self.workspace.corpus_add("written", self.data / "corpora" / "written.txt.gz")

    def speech(self, name: str) -> Path:
        return self.data / "speech" / name

    def sound(self, name: str, utterance: str) -> Any:
        return read_sound(self.speech(name) / "audio" / f"{utterance}.mp3")

    def model(self, name: str, with_background: bool) -> str:
        model = f"{name}-{'mixed' if with_background else 'alone'}"
        if all(listed["name"] != model for listed in self.workspace.lm_list()):
            self.workspace.corpus_add(name, self.speech(name) / "text.txt.gz")
            self.workspace.lm_auto(model, from_=name, background="written" if with_background else None)
        return model

    def fusion(self, model: str, whisper: Whisper) -> iikae.WhisperFusion:
        bundle = self.folder / model
        if not bundle.exists():
            self.workspace.lm_bundle(model, for_="whisper", tokenizer=whisper.tokenizer_file(), output=bundle)
        return iikae.WhisperFusion(bundle)

    def references(self, name: str, part: str, count: int | None = None) -> Path:
        path = self.folder / f"{name}.{part}.{count or 'all'}.ref"
        write_by_id(path, list(by_id(self.speech(name) / f"{part}.ref").items())[:count])
        return path

    def heard(self, whisper: Whisper, references: Path, condition: str, **options: Any) -> Path:
        name, part, *_ = references.name.split(".")
        path = self.folder / f"{name}.{part}.{whisper.name.split('-')[-1]}.{condition}.hyp"
        if not path.exists():
            ids = by_id(references)
            with sharing_the_recording():
                write_by_id(path, [(id, whisper.transcribe([self.sound(name, id)], **options)[0]) for id in ids])
        return path

    def fused(self, whisper: Whisper, references: Path, model: str) -> Path:
        return self.heard(whisper, references, model, logits_processor=[self.fusion(model, whisper)])

    def corrected(self, model: str, heard: Path, pairs: Path | None) -> Path:
        """`pairs` is what the same recogniser heard of philosophy's dev."""
        corrector = f"{heard.name}.{'pairs' if pairs else 'no-pairs'}"
        reference = self.references("philosophy", "dev") if pairs else None
        self.workspace.corrector_train(corrector, lm=model, reference=reference, hypothesis=pairs)
        self.workspace.correct(corrector, heard, output=self.folder / corrector)
        return self.folder / corrector

    def report(self, label: str, references: Path, plain: Path, other: Path, join: bool = False) -> None:
        """Prints both error rates, the share of errors that went with its 95% interval, and the runaway outputs."""
        options: dict[str, Any] = {"unit": "character", "ignore_punctuation": True, "join": join}
        line = self.workspace.score(reference=references, hypothesis=[plain, other], **options)[0]
        before = line["error_rate"]
        fall, most, least = (-100 * line[f"difference{end}"] / before for end in ("", "_low", "_high"))
        rates = (
            f"{100 * before:5.2f} → {100 * line['second_error_rate']:5.2f}  {fall:5.1f}% ({least:.1f} to {most:.1f})"
        )
        runaways = (
            "" if join else f"  runaways {count_runaways(references, plain)} → {count_runaways(references, other)}"
        )
        print(f"{label:58} {rates}{runaways}", flush=True)


def count_runaways(references: Path, heard: Path) -> int:
    """Loops and invented text: the transcripts that are over twice as long as what was said."""
    said = by_id(references)
    return sum(len(text) > 2 * len(said[id]) for id, text in by_id(heard).items())


def philosophy(bench: Bench) -> None:
    whisper = Whisper("base")
    test, dev = (bench.references("philosophy", part) for part in ("test", "dev"))
    model = bench.model("philosophy", with_background=True)
    plain = bench.heard(whisper, test, "plain")
    fused = bench.fused(whisper, test, model)
    for label, heard in [
        ("correct", bench.corrected(model, plain, None)),
        ("correct with pairs", bench.corrected(model, plain, bench.heard(whisper, dev, "plain"))),
        ("fusion", fused),
        ("fusion, then correct", bench.corrected(model, fused, None)),
        ("fusion, then correct with pairs", bench.corrected(model, fused, bench.fused(whisper, dev, model))),
    ]:
        bench.report(f"philosophy, base, {label}", test, plain, heard)


def prompt(bench: Bench) -> None:
    whisper = Whisper("base")
    test = bench.references("philosophy", "test")
    bench.model("philosophy", with_background=True)
    bench.workspace.terms_suggest(from_="philosophy", background="written", prompt=True, output=bench.folder / "prompt")
    words = (bench.folder / "prompt").read_text(encoding="utf-8").strip()
    prompted = bench.heard(whisper, test, "prompt", prompt_ids=whisper.processor.get_prompt_ids(words, "pt"))
    bench.report("philosophy, base, a prompt of key words", test, bench.heard(whisper, test, "plain"), prompted)


def small(bench: Bench) -> None:
    whisper = Whisper("small")
    test = bench.references("philosophy", "test", SMALL_SENTENCES)
    model = bench.model("philosophy", with_background=True)
    plain = bench.heard(whisper, test, "plain")
    fused = bench.fused(whisper, test, model)
    bench.report("philosophy, small, correct", test, plain, bench.corrected(model, plain, None))
    bench.report("philosophy, small, fusion", test, plain, fused)
    bench.report("philosophy, small, fusion, then correct", test, plain, bench.corrected(model, fused, None))


def fusion_alone(bench: Bench, name: str, with_background: bool) -> None:
    whisper = Whisper("base")
    test = bench.references(name, "test")
    fused = bench.fused(whisper, test, bench.model(name, with_background))
    label = f"{name}, base, fusion{'' if with_background else ' with no background'}"
    bench.report(label, test, bench.heard(whisper, test, "plain"), fused)


def everyday(bench: Bench) -> None:
    fusion_alone(bench, "everyday", with_background=True)


def no_background(bench: Bench) -> None:
    for name in ("everyday", "philosophy"):
        fusion_alone(bench, name, with_background=False)


def speed(bench: Bench) -> None:
    """Each sentence is decoded both ways in turn, so that both meet the same machine."""
    whisper = Whisper("base")
    fusion = bench.fusion(bench.model("philosophy", with_background=True), whisper)
    sounds = [bench.sound("philosophy", id) for id in by_id(bench.references("philosophy", "test", TIMED_SENTENCES))]
    whisper.transcribe(sounds[:1], logits_processor=[fusion])
    seconds = [0.0, 0.0]
    for number, sound in enumerate(sounds):
        for is_fused in (number % 2, 1 - number % 2):
            started = time.perf_counter()
            whisper.transcribe([sound], logits_processor=[fusion] if is_fused else None)
            seconds[is_fused] += time.perf_counter() - started
    print(
        f"decoding takes {seconds[1]:.1f} s against {seconds[0]:.1f} s: {seconds[1] / seconds[0]:.3f} times", flush=True
    )


def manual(bench: Bench) -> None:
    """Runs the steps of docs/whisper.md as they are written, on long recordings that are joined from test's."""
    folder = bench.folder / "manual"
    shutil.rmtree(folder, ignore_errors=True)
    for name in ("minutes", "general", "recordings", "said"):
        (folder / name).mkdir(parents=True)
    shutil.copy(bench.speech("philosophy") / "text.txt.gz", folder / "minutes")
    shutil.copy(bench.data / "corpora" / "written.txt.gz", folder / "general")
    said = list(by_id(bench.speech("philosophy") / "test.ref").items())
    for number in range(LONG_RECORDINGS):
        share = said[number * SENTENCES_PER_RECORDING :][:SENTENCES_PER_RECORDING]
        sound = importlib.import_module("numpy").concatenate([bench.sound("philosophy", id) for id, _ in share])
        importlib.import_module("soundfile").write(folder / "recordings" / f"{number}.wav", sound, RATE)
        (folder / "said" / f"{number}.txt").write_text("\n".join(text for _, text in share), encoding="utf-8")

    page = (ROOT / "docs" / "whisper.md").read_text(encoding="utf-8")
    prepare, transcribe, correct = re.findall(r"^```python\n(.*?)^```$", page, re.M | re.S)[:3]
    without_fusion = transcribe.replace("logits_processor=[fusion],", "").replace('"heard"', '"plain"')
    subprocess.run([sys.executable, "-c", prepare + transcribe + correct + without_fusion], cwd=folder, check=True)
    for label, name in [("fusion", "heard"), ("fusion, then correct", "subtitles")]:
        bench.report(f"long recordings, base, {label}", folder / "said", folder / "plain", folder / name, join=True)


SECTIONS = {
    section.__name__: section for section in (philosophy, prompt, small, everyday, no_background, speed, manual)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS, metavar="SECTION")
    parser.add_argument("--folder", type=Path, default=ROOT / "target" / "fusion")
    options = parser.parse_args()
    warnings.simplefilter("ignore", iikae.IikaeWarning)
    bench = Bench(options.data, options.folder)
    for name in options.only:
        SECTIONS[name](bench)


if __name__ == "__main__":
    main()
