"""Sets a compiled model beside KenLM's binary ones: python3 benches/compiled.py CORPORA

Run it where iikae's wheel is installed. CORPORA has written.txt.gz, whose trigram is the model, and set-a.txt.gz, the
text to score. Each time is the least of five runs, which alternate between the two sides.
"""

import argparse
import importlib
import math
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from speech import ROOT, Iikae, install_python, run

import iikae

PEERS = ROOT / "target" / "peers"
RUNS = 5


def least_seconds(*sides: Callable[[], object]) -> list[float]:
    least = [math.inf] * len(sides)
    for _ in range(RUNS):
        for index, side in enumerate(sides):
            started = time.perf_counter()
            side()
            least[index] = min(least[index], time.perf_counter() - started)
    return least


def row(label: str, ours: float, theirs: float, unit: str) -> None:
    print(f"| {label} | {ours:.3g} {unit} | {theirs:.3g} {unit} | {ours / theirs:.2f} |", flush=True)


def require_equal(ours: float, theirs: float) -> None:
    if not math.isclose(ours, theirs, rel_tol=1e-5):
        sys.exit(f"the two sides disagree: {ours} against {theirs}")


def compare_commands(command: Iikae, work: Path) -> None:
    def ours(*options: str) -> float:
        return float(
            command("lm score --tokens --summary", work / "model.iikae", work / "tokens", *options)["perplexity"]
        )

    def theirs() -> float:
        with open(work / "tokens", "rb") as tokens:
            done = subprocess.run(["query", "-v", "summary", work / "probing"], stdin=tokens, capture_output=True)
        return float(re.findall(rb"including OOVs:\s+(\S+)", done.stdout)[0])

    require_equal(ours(), theirs())
    one_core, all_cores, peer = least_seconds(lambda: ours("--threads", "1"), ours, theirs)
    row("`lm score --tokens` on one core, against `query` with the probing model", one_core, peer, "s")
    row("The same on all cores", all_cores, peer, "s")


def compare_modules(work: Path) -> None:
    sys.path.append(str(install_python(["kenlm==0.3.0", "fugashi==1.5.2", "ipadic==1.0.0"])))
    kenlm, fugashi, ipadic = map(importlib.import_module, ["kenlm", "fugashi", "ipadic"])
    ours, theirs = least_seconds(lambda: iikae.Model(work / "model.iikae"), lambda: kenlm.Model(str(work / "trie")))
    row("Opening, against the trie, which is not verified", 1000 * ours, 1000 * theirs, "ms")

    model = iikae.Model(work / "model.iikae")
    peer = kenlm.Model(str(work / "probing"))
    # This is fugashi's fastest way: it makes no object for a word.
    tagger = fugashi.GenericTagger(f"{ipadic.MECAB_ARGS} -Owakati")
    sentences = [line for line in (work / "text").read_text(encoding="utf-8").splitlines() if line]
    one_by_one, at_once, theirs = least_seconds(
        lambda: [model.score(sentence).log10_probability for sentence in sentences],
        lambda: [score.log10_probability for score in model.score_many(sentences)],
        lambda: [peer.score(tagger.parse(sentence)) for sentence in sentences],
    )
    row("`Model.score` of each raw sentence, against fugashi with `kenlm`", one_by_one, theirs, "s")
    row("`Model.score_many` on all cores, against the same", at_once, theirs, "s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--binary", type=Path, help="the build to measure [default: a new release build]")
    options = parser.parse_args()
    importlib.import_module("peers").install(PEERS)
    run("cmake", "--build", PEERS / "build", "--target", "build_binary")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        command = Iikae.built(options.binary, work / "iikae.db")
        for name in ("written", "set-a"):
            command(f"corpus add {name}", options.corpora / f"{name}.txt.gz")
        for form in ("tokens", "text"):
            command(f"corpus export set-a --as {form} --output", work / "spaced")
            lines = (work / "spaced").read_text(encoding="utf-8").splitlines()
            (work / form).write_text("".join(f"{line}\n" for line in lines if line), encoding="utf-8")
        command("lm build trigram --from written")
        command("lm compile trigram --output", work / "model.iikae")
        command("lm export trigram --output", work / "model.arpa")
        for structure in ("trie", "probing"):
            run("build_binary", structure, work / "model.arpa", work / structure)

        print("| Work | iikae | KenLM | Ratio |\n|---|--:|--:|--:|")
        ours, theirs = ((work / name).stat().st_size / 1e6 for name in ("model.iikae", "trie"))
        row("The file, against the unquantised trie", ours, theirs, "MB")
        compare_commands(command, work)
        compare_modules(work)


if __name__ == "__main__":
    main()
