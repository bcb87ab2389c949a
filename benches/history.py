#!/usr/bin/env python3
"""Measures what history and the search for conventions cost, beside a build that has neither.

CORPORA is a folder with written and set-a, each as NAME.txt.gz. PEER is such a build: a release
build of commit 22948c8. Both sides make each import and each edit in turn.
"""

import argparse
import gzip
import os
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parent.parent
WORDS_PER_EDIT = 10_000
BYTES_PER_WORD = 5.1

Lines = list[bytes]


def read_lines(corpora: Path, name: str) -> Lines:
    with gzip.open(corpora / f"{name}.txt.gz") as source:
        return source.readlines()


def portions(lines: Lines, words: int) -> Iterator[Lines]:
    """Cuts text into runs of about that many words."""
    portion: Lines = []
    size = 0
    for line in filter(bytes.strip, lines):
        portion.append(line)
        size += len(line)
        if size >= words * BYTES_PER_WORD:
            yield portion
            portion, size = [], 0


def seconds_to_add(binary: Path, database: str, file: str) -> float:
    os.sync()  # The other side's unwritten pages must not be billed to this one.
    started = time.perf_counter()
    subprocess.run([binary, "--db", database, "corpus", "add", "written", file], check=True, capture_output=True)
    return time.perf_counter() - started


class Edits:
    """Each edit writes a file, and returns its name and the bytes of text that came and went."""

    def __init__(self, written: Lines, spoken: Lines) -> None:
        self.written = list(written)
        self.whole = portions(spoken, WORDS_PER_EDIT)
        self.halves = portions(spoken, WORDS_PER_EDIT // 2)
        self.last: Lines = []
        self.save()

    def save(self) -> None:
        Path("written.txt").write_bytes(b"".join(self.written))

    def new_file(self, number: int) -> tuple[str, int]:
        return f"{number}.txt", Path(f"{number}.txt").write_bytes(b"".join(next(self.whole)))

    def rewrite_small_file(self, _number: int) -> tuple[str, int]:
        old, self.last = self.last, next(self.halves)
        return "small.txt", Path("small.txt").write_bytes(b"".join(self.last)) + sum(map(len, old))

    def replace_in_large_file(self, number: int) -> tuple[str, int]:
        start = (number * 7919) % (len(self.written) - 1000)
        old = next(portions(self.written[start:], WORDS_PER_EDIT // 2))
        end = start + len(old)
        went = sum(map(len, self.written[start:end]))
        new = next(self.halves)
        self.written[start:end] = new
        self.save()
        return "written.txt", went + sum(map(len, new))


def words_changed(database: str) -> int:
    query = "SELECT words_added + words_removed FROM corpus_history ORDER BY run DESC LIMIT 1"
    with closing(sqlite3.connect(database)) as connection:
        return int(connection.execute(query).fetchone()[0])


def measure(label: str, edit: Callable[[int], tuple[str, int]], sides: dict[str, Path], count: int) -> None:
    for database, binary in sides.items():
        Path(database).unlink(missing_ok=True)
        seconds_to_add(binary, database, "written.txt")
    sizes = {database: os.path.getsize(database) for database in sides}
    seconds: dict[str, list[float]] = {database: [] for database in sides}
    text_bytes = 0
    words = []
    for number in range(count):
        file, changed = edit(number)
        text_bytes += changed
        for database in sorted(sides, reverse=number % 2 == 1):
            seconds[database].append(seconds_to_add(sides[database], database, file))
        words.append(words_changed("ours.db"))
    ours, peer = ((os.path.getsize(database) - sizes[database]) / text_bytes for database in sides)
    ratio = median(a / b for a, b in zip(seconds["ours.db"], seconds["peer.db"], strict=True))
    typical = median(seconds["ours.db"])
    print(f"| {label} | {median(words):,.0f} | {ours:.1f} | {peer:.1f} | {typical:.2f} s | {ratio:.2f} |", flush=True)


def measure_import(sides: dict[str, Path], rounds: int) -> None:
    seconds: dict[str, list[float]] = {database: [] for database in sides}
    for number in range(rounds):
        for database in sorted(sides, reverse=number % 2 == 1):
            Path(database).unlink(missing_ok=True)
            seconds[database].append(seconds_to_add(sides[database], database, "written.txt"))
    ratios = [a / b for a, b in zip(seconds["ours.db"], seconds["peer.db"], strict=True)]
    spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
    print(f"| The first import | {words_changed('ours.db'):,} | | | {median(seconds['ours.db']):.1f} s | {spread} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("peer", type=Path, metavar="PEER")
    parser.add_argument("--edits", type=int, default=100)
    parser.add_argument("--imports", type=int, default=9)
    parser.add_argument("--binary", type=Path, help="the build to measure [default: a new release build]")
    options = parser.parse_args()
    if not options.binary:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    binary = options.binary or ROOT / "target" / "release" / "iikae"
    sides = {"ours.db": binary.resolve(), "peer.db": options.peer.resolve()}
    written, spoken = (read_lines(options.corpora, name) for name in ("written", "set-a"))

    print("| Work | Words | Growth | Peer's growth | Time | Against the peer |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("written.txt").write_bytes(b"".join(written))
        measure_import(sides, options.imports)
    for label, edit in [
        ("Add a new file", Edits.new_file),
        ("Rewrite a small file", Edits.rewrite_small_file),
        ("Replace lines within the large file", Edits.replace_in_large_file),
    ]:
        with tempfile.TemporaryDirectory() as scratch:
            os.chdir(scratch)
            measure(label, partial(edit, Edits(written, spoken)), sides, options.edits)


if __name__ == "__main__":
    main()
