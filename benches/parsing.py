#!/usr/bin/env python3
"""Measures the parser against a treebank in KNP's format, from raw text and by character offset."""

import argparse
import gzip
import importlib
import itertools
import sys
import tempfile
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from speech import Iikae, install_python

CASE_PARTICLES = set("が を に から へ と より まで で は".split())


@dataclass
class Chunk:
    """A bunsetsu. Its offsets count characters after folding, without spaces."""

    start: int
    end: int
    head: int | None
    is_case_of_verb: bool = False

    def overlaps(self, other: "Chunk") -> bool:
        return self.start < other.end and other.start < self.end


@dataclass
class GoldChunk:
    head: int
    # Each with its part of speech.
    words: list[tuple[str, str]]

    def marks_case(self) -> bool:
        spoken = [(surface, tag) for surface, tag in self.words if tag != "特殊"]
        has_noun = any(tag == "名詞" for _, tag in spoken)
        return has_noun and spoken[-1][1] == "助詞" and spoken[-1][0] in CASE_PARTICLES


def width(text: str) -> int:
    return len("".join(unicodedata.normalize("NFKC", text).split()))


def located(texts_and_heads: Iterable[tuple[str, int | None]]) -> list[Chunk]:
    chunks: list[Chunk] = []
    for text, head in texts_and_heads:
        start = chunks[-1].end if chunks else 0
        chunks.append(Chunk(start, start + width(text), head))
    return chunks


def read_treebank(path: Path) -> Iterator[tuple[str, list[Chunk]]]:
    """Yields each sentence's text with its chunks."""
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    gold: list[GoldChunk] = []
    for line in content.decode("utf-8").split("\n"):
        fields = line.split(" ")
        is_marker = len(fields) > 1 and fields[1][:-1].lstrip("-").isdigit() and fields[1][-1] in "DPAI"
        if line == "EOS":
            texts = ["".join(surface for surface, _ in chunk.words) for chunk in gold]
            chunks = located(zip(texts, (chunk.head if chunk.head >= 0 else None for chunk in gold), strict=True))
            for chunk, source in zip(chunks, gold, strict=True):
                has_verb = chunk.head is not None and any(tag == "動詞" for _, tag in gold[chunk.head].words)
                chunk.is_case_of_verb = has_verb and source.marks_case()
            yield "".join(texts), chunks
            gold = []
        elif fields[0] == "*" and is_marker:
            gold.append(GoldChunk(int(fields[1][:-1]), []))
        elif gold and len(fields) > 3 and not (fields[0] == "+" and is_marker):
            gold[-1].words.append((fields[0], fields[3]))


def parse_with_iikae(binary: Path | None, texts: list[str]) -> list[list[Chunk]]:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "sentences.txt")
        file.write_text("".join(f"{text}\n" for text in texts), encoding="utf-8")
        sentences = Iikae.built(binary, Path(scratch, "none.db"))("analyze --format lines", file)
    parses = []
    for sentence in sentences:
        chunks = sentence["bunsetsu"]
        spellings = ["".join(word["surface"] for word in chunk["morphemes"]) for chunk in chunks]
        parses.append(located(zip(spellings, (chunk["head"] for chunk in chunks), strict=True)))
    return parses


def parse_with_ginza(texts: list[str]) -> list[list[Chunk]]:
    sys.path.insert(0, str(install_python(["ginza==5.2.0", "ja-ginza==5.2.0", "spacy<3.8", "numpy<2"])))
    spacy, ginza = map(importlib.import_module, ["spacy", "ginza"])
    parses = []
    for document in spacy.load("ja_ginza").pipe(texts):
        starts = sorted({0, *(index for index, label in enumerate(ginza.bunsetu_bi_labels(document)) if label == "B")})
        spans = [document[start:end] for start, end in itertools.pairwise([*starts, len(document)])]
        owner = [number for number, span in enumerate(spans) for _ in span]
        heads = [owner[span.root.head.i] for span in spans]
        parses.append(located((span.text, None if heads[at] == at else heads[at]) for at, span in enumerate(spans)))
    return parses


def is_attached(dependent: Chunk, head: Chunk, parsed: list[Chunk]) -> bool:
    """Goes by the parsed chunk that has the dependent's last character. One that reaches into the head is attached."""
    for chunk in parsed:
        if chunk.start < dependent.end <= chunk.end:
            return chunk.overlaps(head) or (chunk.head is not None and parsed[chunk.head].overlaps(head))
    return False


def report(name: str, gold: list[list[Chunk]], parses: list[list[Chunk]]) -> None:
    shared = 0
    boundaries = 0
    attached: list[bool] = []
    cases: list[bool] = []
    for expected, parsed in zip(gold, parses, strict=True):
        true_cuts, cuts = ({chunk.end for chunk in chunks[:-1]} for chunks in (expected, parsed))
        shared += len(true_cuts & cuts)
        boundaries += len(true_cuts) + len(cuts)
        for chunk in expected:
            if chunk.head is not None:
                attached.append(is_attached(chunk, expected[chunk.head], parsed))
                if chunk.is_case_of_verb:
                    cases.append(attached[-1])
    figures = [2 * shared / boundaries, sum(attached) / len(attached), sum(cases) / len(cases)]
    print(f"| {name} | {' | '.join(f'{figure:.3f}' for figure in figures)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path, metavar="TREEBANK")
    parser.add_argument("--binary", type=Path, help="the build to measure [default: a new release build]")
    parser.add_argument("--ginza", action="store_true", help="also install GiNZA, and measure it")
    options = parser.parse_args()
    sentences = list(read_treebank(options.treebank))
    texts = [text for text, _ in sentences]
    gold = [chunks for _, chunks in sentences]
    print(f"| {len(texts)} sentences | Boundary F1 | Attachment | Case attachment |\n|---|--:|--:|--:|")
    report("iikae", gold, parse_with_iikae(options.binary, texts))
    if options.ginza:
        report("GiNZA", gold, parse_with_ginza(texts))


if __name__ == "__main__":
    main()
