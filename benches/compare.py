#!/usr/bin/env python3
"""Measures iikae beside its peers, each side in turn, and prints median ratios and peak memory.

CORPORA is a folder with written, set-a, set-b, set-c, dev, test, closed and fillers-train, each as
NAME.txt or NAME.txt.gz. Peers come from Debian's and PyPI's packages; see peers.py.
"""
import argparse
import gzip
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from pathlib import Path
from statistics import median

import peers

ROOT = Path(__file__).resolve().parent.parent
Cost = namedtuple("Cost", "seconds gigabytes")

SCAN = "SELECT count(*) FROM sentences WHERE corpus = 'written' AND text LIKE '%経済%'"
LOOK_UPS = {
    "One trigram": "SELECT count FROM ngrams WHERE corpus = 'written' AND w1 = '日本' AND w2 = 'の' AND w3 = '経済'",
    "What follows 日本 の": "SELECT w3, count FROM ngrams WHERE corpus = 'written' AND n = 3 AND w1 = '日本' AND w2 = 'の'",
    "What follows の": "SELECT w2, count FROM ngrams WHERE corpus = 'written' AND n = 2 AND w1 = 'の'",
    "The places of 経済": "SELECT sentence_id, position FROM occurrences WHERE corpus = 'written' AND lemma = '経済'",
    "The pairs of 切る": "SELECT noun, case_marker FROM dependency_pairs WHERE corpus = 'written' AND verb = '切る'",
}


def run(*commands):
    """Runs shell commands in order. The memory is that of the largest single process."""
    os.sync()  # The previous side's unwritten pages must not be billed to this one.
    started, kilobytes = time.perf_counter(), 0
    for command in commands:
        with tempfile.TemporaryFile() as errors, tempfile.NamedTemporaryFile() as memory:
            # A child of this process would start with this process's own peak.
            timed = ["/usr/bin/time", "-f", "%M", "-o", memory.name, "bash", "-o", "pipefail", "-c", command]
            if subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=errors).returncode:
                errors.seek(0)
                sys.exit(f"{command} failed:\n{errors.read().decode(errors='replace')}")
            kilobytes = max(kilobytes, int(memory.read()))
    return Cost(time.perf_counter() - started, kilobytes * 1024 / 1e9)


def remove(*patterns):
    for pattern in patterns:
        for path in Path().glob(pattern):
            path.unlink()


def query(sql, database="main.db"):
    connection = sqlite3.connect(database)
    rows = connection.execute(sql).fetchall()
    connection.close()
    return rows


def stock_seconds(sql: str) -> Cost:
    """Times a query in SQLite's own shell, which is started anew so that its cache is empty."""
    shell = subprocess.run(["sqlite3", "main.db"], input=f".timer on\n{sql};\n", capture_output=True, text=True, check=True)
    *rows, timer = shell.stdout.splitlines()
    if not rows:
        sys.exit(f"{sql} found nothing")
    # Its clock counts whole milliseconds, and its user and system times finer ones.
    _, _, _, real, _, user, _, system = timer.split()
    return Cost(max(float(real), float(user) + float(system)), 0)


def report(work, ours, theirs, unit="s"):
    ratio = median(a.seconds / b.seconds for a, b in zip(ours, theirs))
    sides = [f"{median(cost.seconds for cost in side):.3g} {unit}" for side in (ours, theirs)]
    memory = max(cost.gigabytes for cost in ours)
    print(f"| {work} | {sides[0]} | {sides[1]} | {ratio:.3f} | {f'{memory:.2f} GB' if memory else ''} |", flush=True)


class Benchmark:
    def __init__(self, corpora, repeats, earlier):
        self.earlier = earlier
        self.corpora, self.repeats = corpora, range(repeats)
        self.written = self.unpack("written")
        self.pipes = []

    def unpack(self, name):
        """Both sides read plain text."""
        plain = self.corpora / f"{name}.txt"
        with open(plain, "rb") if plain.exists() else gzip.open(f"{plain}.gz") as source:
            lines = [line for line in source.read().splitlines(keepends=True) if line.strip()]
        Path(f"{name}.txt").write_bytes(b"".join(lines))
        return lines

    def add(self, *names):
        for name in names:
            self.unpack(name)
            run(f"iikae --db main.db corpus add {name} {name}.txt")

    @staticmethod
    def pipe(files):
        return run(f"cat {files} | mecab -Owakati -b 1000000 | lmplz -o 3 -S 2G -T . > peer.arpa")

    @staticmethod
    def build(database, file):
        remove(f"{database}*", "ours.arpa")
        iikae = f"iikae --db {database}"
        added = run(f"{iikae} corpus add written {file} --format lines")
        exported = run(f"{iikae} lm build m --from written", f"{iikae} lm export m --output ours.arpa")
        return added, Cost(added.seconds + exported.seconds, max(added.gigabytes, exported.gigabytes))

    def recombined(self, count, seed):
        """New sentences: the start of one and the end of another, so that n-grams keep growing."""
        draw = random.Random(seed)
        for _ in range(count):
            first, second = (draw.choice(self.written).decode() for _ in range(2))
            yield first[: len(first) // 2] + second[len(second) // 2 :]

    def main_job(self):
        Path("more.txt").write_text("".join(self.recombined(len(self.written) // 100, 1)), encoding="utf-8")
        Path("small.txt").write_text("".join(self.recombined(400, 2)), encoding="utf-8")
        Path("tail.txt").write_text("".join(self.recombined(400, 5)), encoding="utf-8")
        Path("tenth.txt").write_bytes(b"".join(self.written[::10]))
        rounds = [self.main_round() for _ in self.repeats]
        side = lambda name: [measured[name] for measured in rounds]
        self.pipes = side("pipe")
        report("Raw text to a Kneser-Ney trigram ARPA, against the pipe", side("whole"), self.pipes)
        report("Add 1% and export, against the pipe on all of it", side("again"), side("pipe again"))
        report("`lm eval`, against `query` from ARPA", side("eval"), side("query"))
        report("Time per word, against a tenth of the text", side("per word"), side("per word of a tenth"), "µs")
        report("Add 1%, against the full import", side("add 1%"), side("import"))
        report("Add 10,000 words, against the full import", side("add small"), side("import"))
        report("Remove them, against the full import", side("remove small"), side("import"))
        report("Append 10,000 words to the large file, against the full import", side("append"), side("import"))
        report("`corpus index`, against the full import", side("index"), side("import"))
        for label in LOOK_UPS:
            report(f"{label}, against a scan of `sentences`", side(label), side("scan"))
        report("Database with the index, against the raw text", side("indexed database"), side("text"), "MB")
        report("Database size, against the raw text", side("database"), side("text"), "MB")

    def main_round(self):
        iikae, found = "iikae --db main.db", {}
        per_word = lambda cost, database: Cost(1e6 * cost.seconds / query("SELECT words FROM corpora", database)[0][0], 0)
        found["per word of a tenth"] = per_word(self.build("tenth.db", "tenth.txt")[1], "tenth.db")
        found["pipe"] = self.pipe("written.txt")
        found["import"], found["whole"] = self.build("main.db", "written.txt")
        found["per word"] = per_word(found["whole"], "main.db")
        found["database"], found["text"] = (Cost(os.path.getsize(file) / 1e6, 0) for file in ("main.db", "written.txt"))
        self.add("test")
        run("mecab -Owakati -b 1000000 test.txt > test.tokens")
        found["query"] = run("query -v summary peer.arpa < test.tokens")
        found["eval"] = run(f"{iikae} lm eval m --on test")
        found["add small"] = run(f"{iikae} corpus add written small.txt --format lines")
        found["remove small"] = run(f"{iikae} corpus remove written --document small.txt")
        found["pipe again"] = self.pipe("written.txt more.txt")
        added = found["add 1%"] = run(f"{iikae} corpus add written more.txt --format lines")
        exported = run(f"{iikae} lm export m --output ours.arpa")
        found["again"] = Cost(added.seconds + exported.seconds, max(added.gigabytes, exported.gigabytes))
        run(f"{iikae} corpus remove written --document more.txt", "cat tail.txt >> written.txt")
        found["append"] = run(f"{iikae} corpus add written written.txt --format lines")
        self.unpack("written")
        run(f"{iikae} corpus add written written.txt --format lines")
        found["index"] = run(f"{iikae} corpus index written")
        found["indexed database"] = Cost(os.path.getsize("main.db") / 1e6, 0)
        found["scan"] = stock_seconds(SCAN)
        found.update({label: stock_seconds(sql) for label, sql in LOOK_UPS.items()})
        run(f"{iikae} corpus index written --drop")
        return found

    def auto(self) -> None:
        """Each side has a database of its own, since the earlier one cannot open today's."""
        self.unpack("set-c")
        self.unpack("dev")
        sides = [("iikae", "ours.db", ""), ("iikae", "ours.db", "--no-closest"), (self.earlier, "earlier.db", "")]
        for binary, database, _ in sides[1:]:
            run(*(f"{binary} --db {database} corpus add {name} {name}.txt" for name in ("written", "set-c", "dev")))

        def search(binary: str, database: str, options: str) -> Cost:
            remove("auto.db*")
            shutil.copy(database, "auto.db")
            return run(f"{binary} --db auto.db lm auto best --from set-c --background written --tune-on dev {options}")

        ours, without_closest, theirs = zip(*([search(*side) for side in sides] for _ in self.repeats))
        report("`lm auto` on set-c, against the earlier build", ours, theirs)
        report("The same with `--no-closest`, which is the earlier build's search", without_closest, theirs)
        remove("auto.db*", "ours.db*", "earlier.db*")

    def plsa(self):
        """Two runs of different lengths leave the time of the iterations alone."""
        train = lambda iterations: run(f"iikae --db main.db plsa train p --from written --iterations {iterations}")
        frames = query("SELECT case_marker, noun, verb, count FROM case_frames WHERE corpus = 'written'")
        ours, theirs = [], []
        for _ in self.repeats:
            short, long = train(1), train(41)
            iterations = query("SELECT max(iteration) FROM plsa_iterations WHERE model = 'p'")[0][0]
            ours.append(Cost((long.seconds - short.seconds) / (iterations - 1), long.gigabytes))
            theirs.append(Cost(peers.nmf_seconds_per_iteration(frames), 0))
        report("One PLSA iteration, against scikit-learn's NMF", ours, theirs)

    def crf(self):
        self.add("fillers-train")
        morphemes = query("SELECT sentence_id, surface, pos, pos_detail, coalesce(pronunciation, reading, surface), is_filler "
                          "FROM morphemes WHERE corpus = 'fillers-train'")
        train = "iikae --db main.db fillers train f --from fillers-train"
        ours, theirs = zip(*((run(train), Cost(peers.crfsuite_seconds(morphemes), 0)) for _ in self.repeats))
        report("`fillers train`, against CRFsuite's training alone", ours, theirs)

    def topic(self):
        self.add("set-b", "dev")
        generate = "iikae --db main.db generate topic t --from set-b --topic dev --counts written"
        builds = ["iikae --db main.db lm build b --from set-b --smoothing witten-bell"] * 5
        ours, theirs = zip(*((run(generate), run(*builds)) for _ in self.repeats))
        report("`generate topic`, 1,000 candidates, against five model builds", ours, theirs)

    def experiment(self):
        self.add("set-a", "set-b", "set-c", "closed")
        cost = run("iikae --db main.db experiment replacement e --frames written --sets set-a set-b set-c --test test --closed closed")
        report("`experiment replacement`, against the pipe (one run)", [cost] * len(self.pipes), self.pipes)

    def scale(self):
        words = query("SELECT words FROM corpora WHERE name = 'written'")[0][0]
        shutil.copy("written.txt", "large.txt")
        with open("large.txt", "a", encoding="utf-8") as large:
            large.writelines(self.recombined(int(len(self.written) * (60e6 / words - 1)), 3))
        cost = self.build("large.db", "large.txt")[1]
        words = query("SELECT words FROM corpora", "large.db")[0][0]
        print(f"| {words / 1e6:.0f}M recombined words to ARPA (one run) | {cost.seconds:.3g} s | | | {cost.gigabytes:.2f} GB |", flush=True)
        remove("large.*")

    def counts(self):
        """A hundred million distinct trigrams in no order, over words of which a quarter are wanted."""
        draw, words = random.Random(4), [f"w{number}" for number in range(200_000)]
        Path("wanted.txt").write_text("\n".join(words[::4]))
        endings = [f" {draw.choice(words)} {draw.choice(words)}\t{draw.randint(1, 99)}\n" for _ in range(10_000)]
        with open("counts.txt", "w") as out:
            out.writelines(first + first.join(endings) for first in draw.sample(words, 10_000))
        cost = run("iikae --db counts.db vocab build v --words wanted.txt", "iikae --db counts.db counts import c counts.txt --vocab v")
        print(f"| 100M count lines filtered to a vocabulary (one run) | {cost.seconds:.3g} s | | | {cost.gigabytes:.2f} GB |", flush=True)
        remove("counts.*")


def main():
    parts = ["plsa", "crf", "topic", "experiment", "scale", "counts"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--skip", nargs="+", choices=parts, default=[])
    parser.add_argument("--earlier", type=Path, metavar="BINARY", help="an earlier release, to time `lm auto` against")
    options = parser.parse_args()
    if options.earlier:
        parts.insert(0, "auto")

    peers.install(ROOT / "target" / "peers")
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    os.environ["PATH"] = f"{ROOT / 'target' / 'release'}{os.pathsep}{os.environ['PATH']}"
    corpora = options.corpora.resolve()
    earlier = options.earlier and options.earlier.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        benchmark = Benchmark(corpora, options.repeats, earlier)
        print("| Work | iikae | Other side | Ratio | Peak memory |\n|---|--:|--:|--:|--:|")
        for part in ["main_job"] + [part for part in parts if part not in options.skip]:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
