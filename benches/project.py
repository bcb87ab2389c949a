#!/usr/bin/env python3
"""Measures project files, the past by name, and the cookbook's queries on real corpora.

CORPORA is a folder with written, set-a, set-b, set-c, dev, test, closed and fillers-train, each as NAME.txt.gz.
The cookbook's queries run in the sqlite3 on the PATH.
"""

import argparse
import gzip
import json
import os
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
NAMES = ["written", "set-a", "set-b", "set-c", "dev", "test", "closed"]
EXPERIMENT = "experiment replacement main --frames written --sets set-a set-b set-c --test test --closed closed"
FIGURES = "SELECT training_set, condition, top_n, smoothing, perplexity, hit_rate FROM perplexity_report"
DIALOGUE_TURNS = 5000
LINES_ADDED = 100


@dataclass
class Project:
    binary: Path
    folder: Path

    def run(self, *words: str) -> Any:
        command = [str(self.binary), "--json", "--quiet", *words]
        return json.loads(subprocess.run(command, cwd=self.folder, check=True, capture_output=True).stdout)

    def seconds(self, *commands: str) -> float:
        os.sync()  # The unwritten pages of earlier work must not be billed to this.
        started = time.perf_counter()
        for command in commands:
            self.run(*command.split())
        return time.perf_counter() - started

    def append(self, name: str, lines: list[bytes]) -> None:
        with (self.folder / name).open("ab") as file:
            file.writelines(lines)


def lines_of(corpora: Path, name: str) -> list[bytes]:
    with gzip.open(corpora / f"{name}.txt.gz") as source:
        return source.readlines()


def hand_over(original: Project, colleague: Project, corpora: Path, options: str) -> None:
    for name in NAMES:
        (original.folder / f"{name}.txt").write_bytes(b"".join(lines_of(corpora, name)))
        original.run("corpus", "add", name, f"{name}.txt")
    original.run(*EXPERIMENT.split(), *options.split())
    original.run("project", "export")
    shutil.copytree(original.folder, colleague.folder, ignore=shutil.ignore_patterns("*.db*"))
    warnings = colleague.run("project", "build")["warnings"]
    figures = original.run("sql", FIGURES)
    verdict = "equal" if colleague.run("sql", FIGURES) == figures else "DIFFERENT"
    pins = "DIFFERENT" if any("differ from those" in warning for warning in warnings) else "equal"
    print(f"Built elsewhere: {len(figures)} lines of figures are {verdict}, and the fingerprints are {pins}")
    print(f"A second build: {colleague.seconds('project build'):.2f} s", flush=True)


def change_one_file(by_hand: Project, built: Project, lines: list[bytes], rounds: int) -> None:
    ratios = []
    for number in range(rounds):
        for project in (by_hand, built):
            project.append("set-c.txt", lines[number * LINES_ADDED : (number + 1) * LINES_ADDED])
        typed = by_hand.seconds("corpus add set-c set-c.txt", "update")
        ratios.append(built.seconds("project build") / typed)
        print(f"  corpus add and update: {typed:.2f} s; project build takes {ratios[-1]:.2f} times that", flush=True)
    verdict = "equal" if by_hand.run("sql", FIGURES) == built.run("sql", FIGURES) else "DIFFERENT"
    print(f"After one file changes: {median(ratios):.2f} times, and the figures are {verdict}")


def compare_with_the_past(project: Project, lines: list[bytes], rounds: int) -> None:
    for name in ("best", "twin"):
        project.run("lm", "build", name, "--from", "set-c:10", "written")
    for corpus in ("set-c", "written"):
        project.run("tag", corpus)
        (project.folder / f"more-{corpus}.txt").write_bytes(b"".join(lines[-LINES_ADDED:]))
        project.run("corpus", "add", corpus, f"more-{corpus}.txt")
        ratios = []
        for _ in range(rounds):
            present = project.seconds("lm compare twin best --on test")
            ratios.append(project.seconds(f"lm compare best@{corpus} best --on test") / present)
        print(f"Across an addition to {corpus}: {median(ratios):.2f} times the present's {present:.1f} s", flush=True)


def blocks(language: str) -> list[str]:
    page = (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8")
    return [rest.split("```")[0] for rest in page.split(f"```{language}\n")[1:]]


def time_cookbook(project: Project, corpora: Path) -> None:
    turns = [line for line in lines_of(corpora, "fillers-train") if line.strip()][:DIALOGUE_TURNS]
    speakers = [name.encode() for name in ("司会：", "甲：", "乙：")]
    dialogue = b"".join(speakers[number % len(speakers)] + turn for number, turn in enumerate(turns))
    (project.folder / "dialogue.txt").write_bytes(dialogue)
    project.run("corpus", "add", "dialogue", "dialogue.txt")
    for corpus in ("set-a", "dialogue"):
        for command in "".join(blocks("sh")).replace("talks", corpus).splitlines():
            # The experiment's model saves training another.
            if "plsa train" not in command:
                project.run(*command.replace("--plsa frames", "--plsa main.plsa").split()[1:])
        times = []
        for query in blocks("sql"):
            started = time.perf_counter()
            shell = ["sqlite3", "iikae.db", query.replace("'talks'", f"'{corpus}'")]
            rows = subprocess.run(shell, cwd=project.folder, check=True, capture_output=True).stdout
            times.append(f"{time.perf_counter() - started:.2f}" + ("" if rows else " (NO ROWS)"))
        print(f"The cookbook on {corpus}, in seconds: {', '.join(times)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--binary", type=Path, default=ROOT / "target" / "release" / "iikae")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--options", default="", help="more options for the experiment, such as '--tune-on dev'")
    parser.add_argument("--folder", type=Path, help="work in this new folder, and keep it")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.folder or Path(scratch)
        original, colleague = (Project(arguments.binary.resolve(), folder / name) for name in ("original", "colleague"))
        original.folder.mkdir(parents=True)
        new_lines = [line for line in lines_of(arguments.corpora, "dev") if line.strip()]
        hand_over(original, colleague, arguments.corpora, arguments.options)
        change_one_file(original, colleague, new_lines, arguments.rounds)
        compare_with_the_past(original, new_lines, arguments.rounds)
        time_cookbook(colleague, arguments.corpora)


if __name__ == "__main__":
    main()
