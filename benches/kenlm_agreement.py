#!/usr/bin/env python3
"""Fails unless Kneser-Ney perplexity equals that of KenLM's `lmplz` and `query` to six digits.

CORPORA is a folder with set-a and test, each as NAME.txt.gz. Both sides get the words that iikae cuts.
"""

import argparse
import importlib
import math
import re
import sys
import tempfile
from pathlib import Path

from speech import ROOT, Iikae, run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, metavar="CORPORA")
    parser.add_argument("--binary", type=Path, help="the build to check [default: a new release build]")
    options = parser.parse_args()
    importlib.import_module("peers").install(ROOT / "target" / "peers")
    with tempfile.TemporaryDirectory() as scratch:
        work = Path(scratch)
        iikae = Iikae.built(options.binary, work / "iikae.db")
        for name in ("set-a", "test"):
            iikae(f"corpus add {name}", options.corpora / f"{name}.txt.gz")
            iikae(f"corpus export {name} --as tokens --output", work / name)
        print("| Order | iikae | KenLM |\n|--:|--:|--:|")
        for order in ("3", "5"):
            iikae(f"lm build model --from set-a --order {order}")
            ours = iikae("lm eval model --on test")["perplexity"]
            run("lmplz", "-o", order, "-S", "1G", "-T", work, "--text", work / "set-a", "--arpa", work / "peer.arpa")
            summary = run("query", "-v", "summary", work / "peer.arpa", text=(work / "test").read_text("utf-8"))
            theirs = float(re.findall(r"including OOVs:\s+(\S+)", summary)[0])
            print(f"| {order} | {ours:.5f} | {theirs:.5f} |", flush=True)
            if not math.isclose(ours, theirs, rel_tol=5e-6):
                sys.exit("they differ")


if __name__ == "__main__":
    main()
