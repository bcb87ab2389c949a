#!/usr/bin/env python3
"""Measures `lm auto --network`: perplexity from the exported files, and time against `mecab | lmplz`.

CORPORA is a folder with written, set-a, set-b, set-c, dev and test, each as NAME.txt.gz.
"""

import argparse
import gzip
import importlib
import json
import re
import shutil
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from speech import ROOT, Iikae, run

SETS = ["set-c", "set-b", "set-a"]
BASE = "--base-network set-c.base-network"


@dataclass
class Timed:
    seconds: float
    gigabytes: float
    output: str


class Bench:
    def __init__(self, iikae: Iikae, work: Path) -> None:
        self.iikae = iikae
        self.work = work

    def timed(self, *command: str | Path) -> Timed:
        usage = self.work / "usage"
        output = run("/usr/bin/time", "-o", usage, "-f", "%e %M", *command)
        seconds, kilobytes = map(float, usage.read_text().split())
        return Timed(seconds, kilobytes * 1024 / 1e9, output)

    def pipe_seconds(self) -> float:
        pipe = 'cd "$0" && mecab -Owakati -b 1000000 <written.txt | lmplz -o 3 -S 2G -T . >peer.arpa'
        return self.timed("bash", "-o", "pipefail", "-c", pipe, self.work).seconds

    def auto(self, name: str, corpus: str, options: str) -> Timed:
        words = f"lm auto {name} --from {corpus} --background written --tune-on dev --vocab top {options}"
        return self.timed(self.iikae.binary, "--db", self.iikae.database, "--json", *words.split())

    def perplexity(self, model: str) -> float:
        """By KenLM, from the exported file."""
        arpa = self.work / f"{model}.arpa"
        self.iikae(f"lm export {model} --output", arpa)
        summary = run("query", "-v", "summary", arpa, text=(self.work / "test.tokens").read_text(encoding="utf-8"))
        return float(re.findall(r"including OOVs:\s+(\S+)", summary)[0])

    def report(self, model: str, corpus: str, found: dict[str, Any]) -> None:
        self.iikae(f"lm build baseline --from {corpus} --vocab top --smoothing witten-bell")
        perplexity = self.perplexity(model)
        fall = 1 - perplexity / self.perplexity("baseline")
        print(f"{model}: {sum(found['ngrams']):,} n-grams, perplexity {perplexity:.2f}, {fall:.1%} below Witten-Bell")
        for step in found.get("steps", []):
            print(f"    {step['step']}: {step['perplexity']:.2f} on dev, {step['gain_percent']:+.1f}%", flush=True)


def large_product_gigaflops() -> float:
    """The best of five products of 4,096 rows and columns in numpy, on all cores."""
    numpy = importlib.import_module("numpy")
    matrix = numpy.ones((4096, 4096), dtype=numpy.float32)
    other = matrix.copy()
    times = []
    for _ in range(5):
        started = time.perf_counter()
        numpy.matmul(matrix, other)
        times.append(time.perf_counter() - started)
    return 2 * 4096**3 / min(times) / 1e9


def measure(bench: Bench, corpora: Path) -> None:
    iikae, work = bench.iikae, bench.work
    with gzip.open(corpora / "written.txt.gz") as packed, open(work / "written.txt", "wb") as plain:
        shutil.copyfileobj(packed, plain)
    for corpus in ["written", *SETS, "dev", "test"]:
        iikae(f"corpus add {corpus}", corpora / f"{corpus}.txt.gz")
    iikae("vocab build top --from written --size 50000")
    iikae("corpus export test --output", work / "test.tokens")

    before = bench.pipe_seconds()
    whole = bench.auto("set-c", "set-c", "--network")
    tuned = bench.auto("again", "set-c", BASE)
    pipe = (before + bench.pipe_seconds()) / 2
    for label, timed in [("lm auto --network", whole), ("with the background's network", tuned)]:
        print(f"{label}: {timed.seconds:.0f} s, {timed.seconds / pipe:.1f} times the pipe, {timed.gigabytes:.2f} GB")
    rate = iikae("network train timed --from set-a --vocab top")["gigaflops"]
    peak = large_product_gigaflops()
    print(f"training: {rate:.0f} GFLOPS, {rate / peak:.0%} of one large product's {peak:.0f}; the pipe: {pipe:.1f} s")

    bench.report("set-c", "set-c", json.loads(whole.output))
    bench.report("small", "set-c", iikae("lm convert small --from set-c.exact --tune-on dev --ngrams 4000000"))
    print(f"set-c.exact: perplexity {iikae('lm eval set-c.exact --on test')['perplexity']:.2f}")
    for corpus in SETS[1:]:
        bench.report(corpus, corpus, json.loads(bench.auto(corpus, corpus, BASE).output))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--work", type=Path, help="a new folder in which to keep the database and the ARPA files")
    parser.add_argument("--binary", type=Path, help="the build to measure [default: a new release build]")
    options = parser.parse_args()
    importlib.import_module("peers").install(ROOT / "target" / "peers")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        if options.work:
            work = options.work.resolve()
            work.mkdir(parents=True)
        measure(Bench(Iikae.built(options.binary, work / "iikae.db"), work), options.corpora)


if __name__ == "__main__":
    main()
