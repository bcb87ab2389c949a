"""Counts the n-grams and case frames of Japanese text on Spark, for `iikae counts import`.

    spark-submit count.py --output counts/ text/

Each executor pipes its partitions through `iikae counts extract`, so the words and case pairs are those of
`iikae corpus add`. Spark sums the counts, and writes _SUCCESS only if every partition was counted.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from pyspark import SparkFiles
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql import functions as sql

# These see one line at a time, so a file may be cut anywhere.
FORMATS = ["text", "lines", "tokens", "jsonl"]

SAMPLE_LINES = 20_000

# Counts go back to Spark in large blocks, since each row costs Python far more than it does the JVM.
BLOCK_BYTES = 1 << 18


class CountingError(Exception):
    """Ends a task, or the job before it has begun."""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("inputs", nargs="+", metavar="PATH", help="files, folders or patterns that Spark can read")
    parser.add_argument("--output", required=True, metavar="DIR", help="a new folder for the counts")
    parser.add_argument("--format", choices=FORMATS, help="default: detected from the first lines")
    parser.add_argument("--encoding", metavar="E", help="such as shift_jis; default: detected from the first lines")
    parser.add_argument("--field", metavar="NAME", help="the JSON field that holds the text")
    parser.add_argument("--strip", action="append", default=[], metavar="REGEX", help="remove this from each line")
    parser.add_argument("--keep-markup", action="store_true", help="count ids, speaker labels and the like as words")
    parser.add_argument("--user-dict", metavar="FILE", help="extra words, as `iikae corpus add` takes them")
    parser.add_argument("--min-count", type=int, default=1, metavar="N", help="leave out what occurs less often")
    parser.add_argument("--partitions", type=int, metavar="N", help="deal the lines out into this many tasks")
    parser.add_argument("--iikae", default="iikae", metavar="FILE", help="the binary, which is sent to the executors")
    parser.add_argument("--memory", default="1G", metavar="SIZE", help="for the binary in each task; default: 1G")
    return parser.parse_args()


def as_lines(rows: Iterable[Row]) -> Iterator[bytes]:
    for row in rows:
        yield bytes(row.line) + b"\n"


def preview(binary: str, folder: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    """Asks what `corpus add` would do, in a temporary folder."""
    command = [binary, "--db", os.path.join(folder, "none.db"), "--json", "corpus", "add", "sample", "--dry-run"]
    return subprocess.run([*command, *arguments], capture_output=True, encoding="utf-8", check=False)


def names_of_text(binary: str, names: set[str]) -> set[str]:
    """Those of some files' names that `corpus add` would read in a folder."""
    with tempfile.TemporaryDirectory() as folder:
        # Each has a folder of its own, since a file system may not tell A.txt from a.txt.
        listed = sorted(names)
        Path(folder, "files").mkdir()
        for number, name in enumerate(listed):
            Path(folder, "files", str(number)).mkdir()
            Path(folder, "files", str(number), name).touch()
        trial = preview(binary, folder, os.path.join(folder, "files"), "--format=text")
    if trial.returncode != 0:
        raise CountingError(trial.stderr.strip())
    sys.stderr.write(trial.stderr.replace(os.path.join(folder, "files"), "the input"))
    return {listed[int(Path(file["path"]).parent.name)] for file in json.loads(trial.stdout)["files"]}


class Hadoop:
    """The file systems that Spark reads. Paths and statuses are Java's objects."""

    def __init__(self, spark: SparkSession) -> None:
        context: Any = spark.sparkContext
        self.classes = context._jvm.org.apache.hadoop.fs
        self.settings = context._jsc.hadoopConfiguration()

    def system(self, path: Any) -> Any:
        return path.getFileSystem(self.settings)

    def matches(self, pattern: str) -> list[Any]:
        path = self.classes.Path(pattern)
        found = list(self.system(path).globStatus(path) or [])
        if not found:
            raise CountingError(f"{pattern}: no such file or folder; check the path")
        return found

    def visible_files(self, folder: Any) -> Iterator[Any]:
        for status in self.system(folder).listStatus(folder):
            path = status.getPath()
            if not path.getName().startswith("."):
                yield from self.visible_files(path) if status.isDirectory() else [path]

    def copy(self, path: Any, target: str) -> None:
        copy = self.classes.Path(target)
        self.classes.FileUtil.copy(self.system(path), path, self.system(copy), copy, False, self.settings)

    def remove(self, folder: str) -> None:
        path = self.classes.Path(folder)
        self.system(path).delete(path, True)


def files_to_count(hadoop: Hadoop, binary: str, inputs: list[str], staging: str) -> list[str]:
    """The files that `corpus add` would read, as patterns that Spark takes."""
    named = []
    in_folders: list[Any] = []
    for status in (status for pattern in inputs for status in hadoop.matches(pattern)):
        if status.isDirectory():
            in_folders += hadoop.visible_files(status.getPath())
        else:
            named.append(status.getPath())
    wanted = names_of_text(binary, {path.getName() for path in in_folders})
    paths = {path.toString(): path for path in named + [path for path in in_folders if path.getName() in wanted]}
    if not paths:
        raise CountingError("there is no text file; check the paths")
    patterns = []
    for number, (name, path) in enumerate(sorted(paths.items())):
        # Spark passes over such a name even if it is asked for, so it is given a copy.
        if path.getName().startswith(("_", ".")):
            name = f"{staging}/{number}{path.getName()}"
            hadoop.copy(path, name)
        patterns.append(re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", name))
    return patterns


def reading_flags(binary: str, text: DataFrame, options: argparse.Namespace) -> list[str]:
    """Decides once how the text is read, so that no partition can decide otherwise."""
    flags = [f"--strip={pattern}" for pattern in options.strip]
    given = {"format": options.format, "encoding": options.encoding, "field": options.field}
    with tempfile.TemporaryDirectory() as folder:
        sample = Path(folder, "sample")
        sample.write_bytes(b"".join(as_lines(text.take(SAMPLE_LINES))))
        command = [str(sample), *flags, *(f"--{name}={value}" for name, value in given.items() if value)]
        if options.keep_markup:
            command.append("--conventions=none")
        if options.user_dict:
            command.append(f"--user-dict={options.user_dict}")
        trial = preview(binary, folder, *command)
        if trial.returncode != 0:
            raise CountingError(trial.stderr.replace(str(sample), "the first lines").strip())
    previewed = json.loads(trial.stdout)
    found = previewed["files"][0]
    if previewed["sentences"] == 0:
        raise CountingError("the first lines have no sentence; check the paths")
    if found["format"] not in FORMATS or found["encoding"].lower().startswith(("utf-16", "utf-32", "iso-2022")):
        kind = f"{found['format']} in {found['encoding']}"
        raise CountingError(f"{kind} cannot be cut at line ends; convert it to UTF-8 text or JSON Lines")
    markup = [removal["convention"] for removal in found.get("removed", []) if removal["convention"] != "strip"]
    if markup:
        raise CountingError(
            f"`iikae corpus add` would take markup out of this text ({', '.join(markup)}), which needs whole files; "
            "remove it with --strip, or count it with --keep-markup"
        )
    chosen = {name: value or found[name] for name, value in given.items()}
    return [*flags, "--conventions=none", *(f"--{name}={value}" for name, value in chosen.items() if value)]


def count_partition(rows: Iterable[Row], binary: str, user_dict: str | None, flags: list[str]) -> Iterator[tuple[str]]:
    """Yields blocks of count lines. A task that raises is discarded whole, whatever it has yielded."""
    command = [SparkFiles.get(binary), "--quiet", "--threads=1", "counts", "extract", *flags]
    if user_dict:
        command.append(f"--user-dict={SparkFiles.get(user_dict)}")
    with tempfile.TemporaryFile() as text, tempfile.TemporaryFile() as messages:
        # Written whole before the binary starts, which could not tell a broken pipe from the end of the text.
        text.writelines(as_lines(rows))
        text.seek(0)
        with subprocess.Popen(command, stdin=text, stdout=subprocess.PIPE, stderr=messages) as process:
            assert process.stdout is not None
            while block := process.stdout.read(BLOCK_BYTES) + process.stdout.readline():
                # Only a binary that has failed ends within a line.
                if block.endswith(b"\n"):
                    yield (block[:-1].decode("utf-8"),)
        messages.seek(0)
        said = messages.read().decode("utf-8", errors="replace")
    if process.returncode != 0:
        raise CountingError(f"iikae ended with status {process.returncode}: {said}")
    sys.stderr.write(said)


def send(spark: SparkSession, file: str) -> str:
    """Returns the name by which executors find it."""
    spark.sparkContext.addFile(os.path.abspath(file))
    return os.path.basename(file)


def count(spark: SparkSession, options: argparse.Namespace, staging: str) -> None:
    local_binary = shutil.which(options.iikae)
    if local_binary is None:
        raise CountingError(f"{options.iikae} was not found; give the binary with --iikae")
    with open(local_binary, "rb") as program:
        is_script = program.read(2) == b"#!"
    if is_script and not str(spark.sparkContext.master).startswith("local"):
        raise CountingError(
            f"{local_binary} is the Python package's launcher, which cannot be sent to other machines; "
            "give the binary from `cargo install` or from the release archive with --iikae"
        )
    # As bytes, so that text in another encoding reaches the binary undamaged.
    files = spark.read.text(files_to_count(Hadoop(spark), local_binary, options.inputs, staging))
    text = files.select(sql.col("value").cast("binary").alias("line"))
    flags = [*reading_flags(local_binary, text, options), f"--memory={options.memory}"]
    if options.partitions:
        text = text.repartition(options.partitions)

    binary = send(spark, local_binary)
    user_dict = send(spark, options.user_dict) if options.user_dict else None
    blocks = text.rdd.mapPartitions(lambda rows: count_partition(rows, binary, user_dict, flags))
    lines = spark.createDataFrame(blocks, "block string").select(sql.explode(sql.split("block", "\n")).alias("line"))
    counts = lines.select(
        sql.substring_index("line", "\t", 1).alias("key"),
        sql.substring_index("line", "\t", -1).cast("long").alias("count"),
    )
    sums = counts.groupBy("key").agg(sql.sum("count").alias("count")).where(sql.col("count") >= options.min_count)
    sums.select(sql.concat_ws("\t", "key", "count")).write.text(options.output, compression="gzip")


def main() -> None:
    options = parse_arguments()
    builder = SparkSession.builder.appName("iikae counts")
    # Either of these would give short counts without a word.
    for setting in ("ignoreCorruptFiles", "ignoreMissingFiles"):
        builder = builder.config(f"spark.sql.files.{setting}", "false")
    # The marker is what `counts import` goes by.
    builder = builder.config("spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs", "true")
    spark = builder.getOrCreate()
    staging = f"{options.output.rstrip('/')}.inputs-{uuid.uuid4().hex}"
    try:
        count(spark, options, staging)
    except CountingError as error:
        sys.exit(f"error: {error}")
    finally:
        Hadoop(spark).remove(staging)
        spark.stop()


if __name__ == "__main__":
    main()
