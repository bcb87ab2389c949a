"""Installs the tools that iikae is measured against, and times those that are Python libraries."""
import importlib
import importlib.util
import itertools
import os
import re
import shutil
import subprocess
import sys
import tarfile
import time
import warnings

DEBIAN = ["time", "sqlite3", "mecab", "mecab-ipadic-utf8", "cmake", "g++", "zlib1g-dev", "libbz2-dev", "liblzma-dev"]
DEBIAN += [f"libboost-{part}-dev" for part in ("program-options", "system", "thread", "test")]
PYPI = {"sklearn": "scikit-learn", "pycrfsuite": "python-crfsuite"}


def call(*command, **options):
    subprocess.run(command, check=True, stdout=sys.stderr, **options)


def install(folder):
    """Whatever is missing goes into `folder`, except Debian's packages."""
    folder.mkdir(parents=True, exist_ok=True)
    if subprocess.run(["dpkg", "-s", *DEBIAN], capture_output=True).returncode:
        sudo = ["sudo"] if os.geteuid() else []
        call(*sudo, "apt-get", "update", "-q")
        call(*sudo, "apt-get", "install", "-qy", *DEBIAN)

    # A forced OpenBLAS kernel would slow the peer.
    for name in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"):
        os.environ.pop(name, None)
    sys.path.append(str(folder / "python"))
    missing = [package for module, package in PYPI.items() if not importlib.util.find_spec(module)]
    if missing:
        call(sys.executable, "-m", "pip", "install", "-q", "--target", folder / "python", *missing)
        importlib.invalidate_caches()

    # KenLM's programs are only in its source package.
    os.environ["PATH"] = f"{folder / 'build' / 'bin'}{os.pathsep}{os.environ['PATH']}"
    if not (shutil.which("lmplz") and shutil.which("query")):
        call(sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--no-binary", "kenlm", "-d", folder, "kenlm==0.3.0")
        with tarfile.open(folder / "kenlm-0.3.0.tar.gz") as source:
            source.extractall(folder)
        call("cmake", "-S", folder / "kenlm-0.3.0", "-B", folder / "build", "-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS=-w")
        call("cmake", "--build", folder / "build", "--parallel", str(os.cpu_count()), "--target", "lmplz", "query")


def nmf_seconds_per_iteration(frames):
    """Takes (case, noun, verb, count) rows, and factors each case's sparse matrix into 100 topics."""
    from scipy.sparse import csr_matrix
    from sklearn.decomposition import NMF

    def seconds(matrix, iterations):
        started = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            NMF(100, init="random", solver="mu", beta_loss="kullback-leibler", max_iter=iterations, tol=0, random_state=1).fit(matrix)
        return time.perf_counter() - started

    total = 0
    for _, rows in itertools.groupby(sorted(frames), key=lambda row: row[0]):
        nouns, verbs = {}, {}
        counts, *places = zip(*((float(count), nouns.setdefault(noun, len(nouns)), verbs.setdefault(verb, len(verbs))) for _, noun, verb, count in rows))
        matrix = csr_matrix((counts, places))
        total += (seconds(matrix, 4) - seconds(matrix, 1)) / 3
    return total


def crfsuite_seconds(morphemes):
    """Takes (sentence, surface, pos, detail, sound, is_filler) rows, and trains on iikae's features.

    CRFsuite has a weight for each label where iikae has their difference, so c2 = 1 is variance 1.
    """
    import pycrfsuite

    trainer = pycrfsuite.Trainer(params={"c1": 0, "c2": 1, "max_iterations": 300}, verbose=False)
    for _, rows in itertools.groupby(morphemes, key=lambda row: row[0]):
        words, labels = [], ["O"]
        for _, surface, pos, detail, sound, is_filler in rows:
            if is_filler:
                labels[-1] = "F"
            else:
                words.append((surface, f"{pos}-{detail}", "".join(re.findall("[ァ-ヺー][ァィゥェォャュョ]*", sound)[-2:])))
                labels.append("O")
        padded = [(None, "<s>", "<s>")] * 3 + words + [(None, "</s>", "")] * 2

        def features(gap):
            window = list(enumerate(padded[gap : gap + 5], -2))
            texts = [f"text[{offset}]={word[0]}" for offset, word in window if word[0]]
            return ["bias", f"morae={padded[gap + 2][2]}", *texts, *(f"pos[{offset}]={word[1]}" for offset, word in window)]

        if words:
            trainer.append([features(gap) for gap in range(len(labels))], labels)
    started = time.perf_counter()
    trainer.train("peer.crfsuite")
    return time.perf_counter() - started
