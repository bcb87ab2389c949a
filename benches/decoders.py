#!/usr/bin/env python3
"""Gives iikae's files to the real decoders, and fails unless they work.

It uses the demo's data, and synthetic speech. With --text, token cuts are compared on that file instead.
"""

import argparse
import importlib
import itertools
import re
import sys
import tempfile
import unicodedata
from pathlib import Path

from speech import ROOT, Iikae, Speech, install_python, run

CONSUMERS = ["kaldilm==1.15.5", "kenlm==0.3.0", "pyctcdecode==0.5.0", "sentencepiece==0.2.3"]

SENTENCES = ["野菜を切ります。", "魚を焼きます。", "鍋に水を入れます。"]

MODELS = {
    "kneser-ney": "lm build kneser-ney --from set-a",
    "witten-bell": "lm build witten-bell --from set-a --smoothing witten-bell",
    "katz": "lm build katz --from set-a --smoothing katz",
    "long": "lm build long --from set-a --order 5",
    "no-trigrams": "lm build no-trigrams --from set-a --cutoff 0,0,1000",
    "pruned": "lm mix pruned --of demo.best --weights 1 --prune-to 3000",
    "mixed": "lm mix mixed --of kneser-ney katz --tune-on dev --by-context",
    "taught": "lm auto taught --from set-a --background written --tune-on dev --spoken --network --ngrams 3000",
    "half-imported": "lm mix half-imported --of imported witten-bell --tune-on dev",
}

SENTENCEPIECE_MODELS: list[dict[str, object]] = [
    {"model_type": "unigram"},
    {"model_type": "bpe", "byte_fallback": True},
    {"model_type": "unigram", "normalization_rule_name": "identity", "user_defined_symbols": ["ます", "野菜"]},
]


def require(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def check_julius(iikae: Iikae, work: Path) -> None:
    speech = Speech()
    sounds = speech.synthesise(SENTENCES, work / "sounds")

    def heard(model: str, count: int, *options: str | Path) -> list[str]:
        iikae(f"lm bundle {model} --for julius --output", work / model, *options)
        speech.recognise(work / model, sounds[:count], work / "log")
        lines = (work / "log").read_text(encoding="utf-8").splitlines()
        results = [line.removeprefix("sentence1:") for line in lines if line.startswith("sentence1:")]
        return sorted("".join(filter(str.isalnum, result)) for result in results)

    expected = [sentence.rstrip("。") for sentence in SENTENCES]
    found = heard("demo.best", len(sounds))
    require(found == sorted(expected), f"Julius hears {expected} with the demo's bundle: {found}")
    found = heard("demo.best", 1, "--phones", speech.phones)
    require(found == expected[:1], f"and with one that is fitted to its triphones: {found}")
    iikae("lm export demo.best --output", work / "exported.arpa")
    iikae("lm import imported", work / "exported.arpa")
    for command in MODELS.values():
        iikae(command)
    for model in ["imported", *MODELS]:
        found = heard(model, 1)
        require(len(found) == 1 and found[0] != "", f"Julius decodes with the {model} bundle: {found}")


def check_kaldi(iikae: Iikae, work: Path, packages: Path) -> None:
    iikae("lm bundle demo.best --for kaldi --output", work / "kaldi")
    lexicon = (work / "kaldi" / "dict" / "lexicon.txt").read_text(encoding="utf-8").splitlines()
    # The table of words, as prepare_lang.sh makes it from the lexicon.
    words = ["<eps>", *sorted({line.split()[0] for line in lexicon}), "#0", "<s>", "</s>"]
    (work / "words.txt").write_text("".join(f"{word} {id}\n" for id, word in enumerate(words)), encoding="utf-8")
    options = [f"--read-symbol-table={work / 'words.txt'}", "--disambig-symbol=#0", "--max-order=3"]
    graph = run("env", f"PYTHONPATH={packages}", sys.executable, "-m", "kaldilm", *options, work / "kaldi" / "lm.arpa")
    labels = {int(arc[2]) for arc in map(str.split, graph.splitlines()) if len(arc) >= 4}
    require(labels == set(range(1, len(words) - 2)), f"kaldilm compiles the Kaldi bundle, with {len(labels)} labels")


def check_sentencepiece(iikae: Iikae, work: Path, text: Path) -> None:
    sentencepiece = importlib.import_module("sentencepiece")
    iikae("corpus add to-cut", text)
    sentences = [row["text"] for row in iikae("sql", "SELECT text FROM sentences WHERE corpus = 'to-cut' ORDER BY id")]
    model = work / "pieces.model"
    cases = [(options, sentences) for options in SENTENCEPIECE_MODELS]
    cases.append(({"model_type": "unigram", "character_coverage": 1.0}, list(map(as_icefall_bytes, sentences))))
    for options, given in cases:
        # Half of the text is left out, so that some characters are unknown.
        sentencepiece.SentencePieceTrainer.train(
            sentence_iterator=iter(given[::2]),
            model_prefix=model.with_suffix(""),
            vocab_size=5000,
            hard_vocab_limit=False,
            minloglevel=2,
            **options,
        )
        expected = sentencepiece.SentencePieceProcessor(model_file=str(model)).encode(given, out_type=str)
        iikae("generate tokens pieces --from to-cut --sentencepiece", model)
        iikae("corpus export pieces --output", work / "pieces.txt")
        found = [line.split(" ") for line in (work / "pieces.txt").read_text(encoding="utf-8").split("\n") if line]
        claim = f"{len(found)} sentences are cut as SentencePiece does: {options}"
        require(len(found) > 0 and found == expected, claim)


def as_icefall_bytes(text: str) -> str:
    """What icefall's recipe multi_ja_en gives its SentencePiece model, written from the description of the format."""
    spare = (letter for letter in map(chr, itertools.count(256)) if unicodedata.normalize("NFKC", letter) == letter)
    letters = [chr(byte) if 32 <= byte < 127 else next(spare) for byte in range(256)]
    words = re.sub("([\u3040-\u30ff\u4e00-\u9fff])", r" \1 ", text.upper()).split()
    return "".join(letters[byte] for byte in " ".join(words).encode())


def check_ctc(iikae: Iikae, work: Path) -> None:
    numpy, pyctcdecode = map(importlib.import_module, ["numpy", "pyctcdecode"])
    iikae("generate tokens characters --from set-a")
    iikae("lm build characters --from characters --order 6")
    iikae("lm export characters --output", work / "characters.arpa")

    # The acoustic scores prefer 着 (wear) to 切 (cut), which sounds the same.
    frames = [{"野": 1.0}, {"菜": 1.0}, {"を": 1.0}, {"着": 0.6, "切": 0.4}, {"り": 1.0}, {"ま": 1.0}, {"す": 1.0}]
    characters = [character for frame in frames for character in frame]
    scores = numpy.log([[frame.get(label, 1e-6) for label in ["", *characters]] for frame in frames])
    # A leading ▁ makes pyctcdecode score each character as a word.
    labels = ["", *(f"▁{character}" for character in characters)]
    without, with_model = (
        pyctcdecode.build_ctcdecoder(labels, model).decode(scores)
        for model in [None, str(work / "characters.arpa")]
    )
    require(
        [without, with_model] == ["野 菜 を 着 り ま す", "野 菜 を 切 り ま す"],
        f"pyctcdecode gives {without} alone, and {with_model} with a character model",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--text", type=Path, default=ROOT / "fixtures" / "demo" / "written.txt")
    parser.add_argument("--binary", type=Path, help="the build to check [default: a new release build]")
    options = parser.parse_args()
    packages = install_python(CONSUMERS)
    sys.path.insert(0, str(packages))
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        iikae = Iikae.built(options.binary, work / "iikae.db")
        iikae("demo")
        check_julius(iikae, work)
        check_kaldi(iikae, work, packages)
        check_sentencepiece(iikae, work, options.text)
        check_ctc(iikae, work)


if __name__ == "__main__":
    main()
