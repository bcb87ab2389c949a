#!/usr/bin/env python3
"""Gives bundles to Kaldi's own prepare_lang.sh, and fails unless the acoustic model's phones keep their numbers.

UTILS is the folder egs/wsj/s5/utils of Kaldi's source. Kaldi's and OpenFst's programs must be on the PATH. The
acoustic model's phones.txt is made by the same script, from a dictionary with one word for each phone.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from speech import ROOT, Iikae

# Not in the order of the alphabet, and with one that no word of the text needs.
SOUNDS = "a i u e o a: i: u: e: o: N q b by ch d dy f g gy h hy j k ky m my n ny p py r ry s sh t ts ty w y z zy v"


def prepare_lang(work: Path, dictionary: str, lang: str, *options: str) -> None:
    command = ["utils/prepare_lang.sh", *options, dictionary, "<unk>", f"{lang}-tmp", lang]
    outcome = subprocess.run(command, cwd=work, capture_output=True, text=True, check=False)
    if outcome.returncode != 0:
        sys.exit(f"prepare_lang.sh refused {dictionary}:\n{outcome.stdout[-3000:]}\n{outcome.stderr[-3000:]}")


def write_dictionary(folder: Path, silences: list[str]) -> None:
    folder.mkdir()
    lexicon = [f"<unk> {silences[1]}", *(f"word-{phone} {phone}" for phone in [*silences, *SOUNDS.split()])]
    files = {"silence_phones": silences, "optional_silence": silences[:1], "nonsilence_phones": SOUNDS.split()}
    for name, lines in {**files, "lexicon": lexicon, "extra_questions": []}.items():
        (folder / f"{name}.txt").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def phone_numbers(lang: Path) -> list[str]:
    return [line for line in (lang / "phones.txt").read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


def check(iikae: Iikae, work: Path, silences: list[str], has_positions: bool) -> None:
    name = f"{silences[0]}-{'with' if has_positions else 'without'}-positions"
    positions = ["--position-dependent-phones", str(has_positions).lower()]
    write_dictionary(work / f"{name}-dict", silences)
    prepare_lang(work, f"{name}-dict", f"{name}-model", *positions)
    table = work / f"{name}-model" / "phones.txt"

    bundled = iikae("lm bundle model --for kaldi --phones", table, "--output", work / name)
    prepare_lang(work, f"{name}/dict", f"{name}-lang", *positions, "--phone-symbol-table", str(table))
    if phone_numbers(work / f"{name}-lang") != phone_numbers(table.parent):
        sys.exit(f"{name}: the phones have other numbers than the acoustic model's")
    words = (work / f"{name}-lang" / "words.txt").read_text(encoding="utf-8").split()
    if "、" not in words or "。" not in words:
        sys.exit(f"{name}: the pauses are lost")
    print(f"{name}: {bundled['words']:,} words, and {len(phone_numbers(table.parent))} phones keep their numbers")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("utils", type=Path, metavar="UTILS")
    parser.add_argument("--text", type=Path, default=ROOT / "fixtures" / "demo" / "written.txt", metavar="FILE")
    parser.add_argument("--binary", type=Path, help="the build to check [default: a new release build]")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        (work / "utils").symlink_to(options.utils.resolve())
        (work / "path.sh").write_text("export LC_ALL=C\n", encoding="utf-8")
        iikae = Iikae.built(options.binary, work / "iikae.db")
        iikae("corpus add text", options.text)
        iikae("lm build model --from text")
        for silences in (["sp", "spn"], ["SIL", "SPN", "LAU"]):
            for has_positions in (True, False):
                check(iikae, work, silences, has_positions)


if __name__ == "__main__":
    main()
