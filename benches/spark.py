#!/usr/bin/env python3
"""Checks the Spark job against a local import, on two executors that are bound to loopback.

It needs Java and PySpark. Without --text it uses the model-written demo text, and also tries JSON Lines in
Shift_JIS, a folder with other files, a user dictionary, a minimum count, and a binary that fails.
"""

import argparse
import gzip
import itertools
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pyspark

ROOT = Path(__file__).resolve().parent.parent

# Stands in for the binary. The first task that gets to make the folder is stopped after some of its output.
SABOTEUR = """#!/usr/bin/env bash
if [[ " $* " == *" extract "* ]] && mkdir {mark} 2>/dev/null; then
    {binary} "$@" | head -n 500
    {harm}
fi
exec {binary} "$@"
"""

# Goes up from the task to the JVM that it runs in.
KILL_EXECUTOR = """pid=$$
    until grep -q CoarseGrainedExecutorBackend /proc/$pid/cmdline; do
        pid=$(awk '/^PPid/ { print $2 }' /proc/$pid/status)
        ((pid > 1)) || exit 1
    done
    kill -9 $pid
    exit 1"""


class Trial:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary = binary
        self.folder = folder
        self.job = folder / "count.py"
        self.job.write_text(self.iikae("counts", "spark-job"), encoding="utf-8")

    def iikae(self, *arguments: str | Path) -> str:
        command = [self.binary, "--db", self.folder / "iikae.db", *arguments]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    def submit(self, name: str, *arguments: str | Path, binary: Path | None = None) -> subprocess.CompletedProcess[str]:
        home = Path(pyspark.__file__).parent
        # Spark's workers write beside its installation unless they are given a home of their own.
        own_home = self.folder / "spark"
        if not own_home.exists():
            own_home.mkdir()
            for part in ("bin", "jars", "python"):
                (own_home / part).symlink_to(home / part)
        environment = os.environ | {
            "SPARK_HOME": str(own_home),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
            "SPARK_LOCAL_DIRS": str(self.folder),
            "PYSPARK_PYTHON": sys.executable,
        }
        settings = ["ui.enabled=false", "driver.host=127.0.0.1", "driver.bindAddress=127.0.0.1"]
        settings.append("sql.shuffle.partitions=4")
        command: list[str | Path] = [own_home / "bin" / "spark-submit", "--master", "local-cluster[2,1,1024]"]
        command += [f"--conf=spark.{setting}" for setting in settings]
        command += [self.job, "--iikae", binary or self.binary, "--output", self.folder / name, *arguments]
        return subprocess.run(command, env=environment, cwd=self.folder, capture_output=True, text=True, check=False)

    def saboteur(self, name: str, harm: str, always: bool) -> Path:
        script = self.folder / f"{name}.sh"
        mark = f"{'-p ' if always else ''}{self.folder / name}.mark"
        script.write_text(SABOTEUR.format(mark=mark, binary=self.binary, harm=harm))
        script.chmod(0o755)
        return script

    def expect_same(self, name: str, local: str, outcome: subprocess.CompletedProcess[str], least: int = 1) -> None:
        if outcome.returncode != 0:
            sys.exit(f"{name}: the job failed:\n{outcome.stdout[-4000:]}\n{outcome.stderr[-4000:]}")
        self.iikae("counts", "import", name, self.folder / name)
        queries = [
            "SELECT ngram, count FROM ngram_counts WHERE corpus = ? AND count >= ? ORDER BY 1",
            "SELECT noun, case_marker, verb, count FROM case_frames WHERE corpus = ? AND count >= ? ORDER BY 1, 2, 3",
        ]
        sizes = []
        with closing(sqlite3.connect(self.folder / "iikae.db")) as database:
            for query in queries:
                rows = 0
                from_spark = database.execute(query, (name, 0))
                for found, expected in itertools.zip_longest(from_spark, database.execute(query, (local, least))):
                    if found != expected:
                        sys.exit(f"{name}: Spark gave {found} where the local import has {expected}")
                    rows += 1
                if rows == 0:
                    sys.exit(f"{name}: there was nothing to compare")
                sizes.append(rows)
        print(f"{name}: {sizes[0]:,} n-grams and {sizes[1]:,} case frames equal the local import's", flush=True)

    def plain(self, text: Path) -> None:
        started = time.perf_counter()
        outcome = self.submit("plain", text, "--partitions", "4")
        print(f"The job took {time.perf_counter() - started:.0f} s", flush=True)
        self.expect_same("plain", "local", outcome)

    def killed_executor(self, text: Path) -> None:
        killer = self.saboteur("killed", KILL_EXECUTOR, always=False)
        outcome = self.submit("killed", text, "--partitions", "4", binary=killer)
        if "Lost executor" not in outcome.stderr:
            sys.exit(f"no executor was killed:\n{outcome.stderr[-4000:]}")
        self.expect_same("killed", "local", outcome)

    def failing_binary(self, text: Path) -> None:
        outcome = self.submit("failed", text, binary=self.saboteur("failed", "exit 3", always=True))
        has_failed = outcome.returncode != 0 and "ended with status 3" in outcome.stdout + outcome.stderr
        if not has_failed or (self.folder / "failed" / "_SUCCESS").exists():
            sys.exit(f"a binary that fails did not fail the job:\n{outcome.stderr[-4000:]}")
        print("failed: a binary that stops part-way fails the job", flush=True)

    def options(self, text: Path) -> None:
        lines = [*text.read_text(encoding="utf-8").splitlines(), *["言換器を作りました。"] * 2]
        records = "".join(json.dumps({"id": 1, "said": line}, ensure_ascii=False) + "\r\n" for line in lines if line)
        folder = self.folder / "records"
        (folder / "_inner").mkdir(parents=True)
        # Left to itself, Spark would count the README and pass over the names that begin with an underscore.
        for name in ("a[1].jsonl.gz", "_b.jsonl.gz", "_inner/c.jsonl.gz", ".hidden.jsonl.gz", "README.jsonl.gz"):
            (folder / name).write_bytes(gzip.compress(records.encode("cp932")))
        dictionary = self.folder / "words.csv"
        dictionary.write_text("言換器,いいかえき\n", encoding="utf-8")
        self.iikae("corpus", "add", "records", folder, "--user-dict", dictionary)
        outcome = self.submit("options", folder, "--user-dict", dictionary, "--min-count", "4", "--partitions", "3")
        self.expect_same("options", "records", outcome, least=4)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=shutil.which("iikae"), required=not shutil.which("iikae"))
    parser.add_argument("--text", type=Path, metavar="FILE", help="a corpus to count instead of the demo's")
    options = parser.parse_args()
    text = (options.text or ROOT / "fixtures" / "demo" / "written.txt").resolve()
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(options.binary.resolve(), Path(folder))
        trial.iikae("corpus", "add", "local", text)
        trial.killed_executor(text)
        if options.text:
            trial.plain(text)
        else:
            trial.options(text)
            trial.failing_binary(text)


if __name__ == "__main__":
    main()
