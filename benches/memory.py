#!/usr/bin/env python3
"""Measures work within a memory budget, beside the same work without one and beside `mecab | lmplz`.

CORPORA is a folder with written, set-c and dev, each as NAME.txt.gz. The large text is made from `written`.
"""

import argparse
import filecmp
import gzip
import os
import random
import re
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent

# Each step that works in memory alone, after those that make its inputs.
STEPS_IN_MEMORY = [
    "plsa train p --from written --iterations 5",
    "neighbours train n --from written",
    "generate closest closest --from written --to set-c",
    "lm build pruned --from written --prune-to 1000000",
    "lm mix mixed --of written set-c --tune-on dev",
    "lm import imported written.arpa",
    "lm auto auto --from set-c --background written --tune-on dev",
]


@dataclass
class Cost:
    seconds: float = 0
    # In bytes: of the largest process, of the write-ahead log, and of what the disk lost.
    memory: int = 0
    log: int = 0
    disk: int = 0


def free_bytes() -> int:
    disk = os.statvfs(".")
    return disk.f_bavail * disk.f_frsize


def run(*commands: str) -> Cost:
    os.sync()  # The previous side's unwritten pages must not be billed to this one.
    cost = Cost()
    free_before = free_bytes()
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            cost.disk = max(cost.disk, free_before - free_bytes())
            try:
                cost.log = max(cost.log, os.path.getsize("iikae.db-wal"))
            except FileNotFoundError:
                continue

    threading.Thread(target=watch, daemon=True).start()
    started = time.perf_counter()
    for command in commands:
        timed = ["/usr/bin/time", "-f", "%M", "-o", "peak", "bash", "-o", "pipefail", "-c", command]
        outcome = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
        if outcome.returncode:
            sys.exit(f"{command} failed:\n{outcome.stderr.decode(errors='replace')}")
        cost.memory = max(cost.memory, 1024 * int(Path("peak").read_text()))
    cost.seconds = time.perf_counter() - started
    done.set()
    return cost


def remove(pattern: str) -> None:
    for path in Path().glob(pattern):
        path.unlink()


def to_arpa(name: str, options: str = "") -> Cost:
    remove("iikae.db*")
    remove(f"{name}.arpa")
    steps = [f"corpus add {name} {name}.txt --format lines", f"lm build {name} --from {name}"]
    steps.append(f"lm export {name} --output {name}.arpa")
    return run(*(f"iikae --temp-dir . {options} {step}" for step in steps))


def stored_words() -> int:
    with closing(sqlite3.connect("iikae.db")) as database:
        return int(database.execute("SELECT max(words) FROM corpora").fetchone()[0])


def report(work: str, costs: list[Cost], words: int) -> float:
    seconds = median(cost.seconds for cost in costs)
    sizes = [max(getattr(cost, size) for cost in costs) / 1e9 for size in ("memory", "log", "disk")]
    shown = " | ".join(f"{size:.2f} GB" if size >= 0.005 else "" for size in sizes)
    print(f"| {work} | {seconds:.1f} s | {1e6 * seconds / words:.2f} µs | {shown} |", flush=True)
    return seconds / words


def written(repeats: int) -> tuple[int, float]:
    """Returns the number of words, and the seconds that each takes without a budget."""
    free, bounded = [], []
    for _ in range(repeats):
        free.append(to_arpa("written"))
        os.replace("written.arpa", "free.arpa")
        bounded.append(to_arpa("written", "--memory 400M"))
        if not filecmp.cmp("free.arpa", "written.arpa", shallow=False):
            sys.exit("the two ARPA files differ")
    words = stored_words()
    seconds_per_word = report("`written` to ARPA", free, words)
    report("The same file with `--memory 400M`", bounded, words)
    report("`check` with `--memory 400M`", [run("iikae --temp-dir . --memory 400M check")], words)
    ratio = median(a.seconds / b.seconds for a, b in zip(bounded, free, strict=True))
    print(f"| Time with the budget, against without | {ratio:.2f} | | | | |", flush=True)
    return words, seconds_per_word


def recombined(lines: list[str], count: int) -> Iterator[str]:
    """Each sentence is joined from pieces of four, so that new n-grams keep coming."""
    draw = random.Random(1)
    for _ in range(count):
        sources = enumerate(draw.choices(lines, k=4))
        yield "".join(line[len(line) * quarter // 4 : len(line) * (quarter + 1) // 4] for quarter, line in sources)


def large(wanted_words: float, written_words: int, written_seconds_per_word: float) -> None:
    lines = Path("written.txt").read_text(encoding="utf-8").splitlines()
    with open("large.txt", "w", encoding="utf-8") as text:
        text.writelines(f"{line}\n" for line in recombined(lines, int(len(lines) * wanted_words / written_words)))
    del lines
    cost = to_arpa("large", "--memory 2G")
    words = stored_words()
    seconds_per_word = report(f"{words / 1e6:.0f}M words to ARPA with `--memory 2G`", [cost], words)
    with open("large.arpa", encoding="utf-8") as arpa:
        sizes = re.findall(r"ngram \d=(\d+)", arpa.read(200))
    database, model = (os.path.getsize(file) / 1e9 for file in ("iikae.db", "large.arpa"))
    remove("iikae.db*")
    remove("large.arpa")
    pipe = run("mecab -Owakati -b 1000000 large.txt | lmplz -o 3 -S 2G -T . > large.arpa")
    report("The same through `mecab \\| lmplz -S 2G`", [pipe], words)
    remove("large.*")
    print(f"| Time per word, against `written` | {seconds_per_word / written_seconds_per_word:.2f} | | | | |")
    print(f"\nIts n-grams: {', '.join(sizes)}. The database has {database:.2f} GB, and the ARPA file {model:.2f} GB.")


def estimated_need(step: str) -> int:
    """Raises the budget to what each refusal asks for, until the step runs."""
    budget = 150
    while True:
        outcome = subprocess.run(["iikae", f"--memory={budget}M", *step.split()], capture_output=True, text=True)
        asked = re.search(r"needs about (\d+)([MG])", outcome.stderr)
        if asked is None:
            return budget
        budget = max(budget + 1, int(asked[1]) * (1024 if asked[2] == "G" else 1))


def needs() -> None:
    to_arpa("written")
    run("iikae corpus add set-c set-c.txt", "iikae corpus add dev dev.txt", "iikae lm build set-c --from set-c")
    print("\n| Step | Least budget that it accepts | Peak memory under it |\n|---|--:|--:|")
    for step in STEPS_IN_MEMORY:
        run("iikae backup before.db")
        budget = estimated_need(step)
        os.replace("before.db", "iikae.db")
        peak = run(f"iikae --memory={budget}M {step}").memory
        print(f"| `{step}` | {budget}M | {peak >> 20}M |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--words", type=float, default=200e6, help="the size of the large text")
    parser.add_argument("--skip", nargs="+", choices=["large", "needs"], default=[])
    options = parser.parse_args()

    peers = ROOT / "target" / "peers"
    install = f"import pathlib, peers; peers.install(pathlib.Path({str(peers)!r}))"
    subprocess.run([sys.executable, "-c", install], cwd=ROOT / "benches", check=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    tools = [ROOT / "target" / "release", peers / "build" / "bin"]
    os.environ["PATH"] = os.pathsep.join([*map(str, tools), os.environ["PATH"]])
    corpora = options.corpora.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in ("written", "set-c", "dev"):
            with gzip.open(corpora / f"{name}.txt.gz") as source:
                Path(f"{name}.txt").write_bytes(b"".join(line for line in source if line.strip()))
        print("| Work | Time | Per word | Peak memory | Largest log | Peak disk |\n|---|--:|--:|--:|--:|--:|")
        words, seconds_per_word = written(options.repeats)
        if "large" not in options.skip:
            large(options.words, words, seconds_per_word)
        if "needs" not in options.skip:
            needs()


if __name__ == "__main__":
    main()
