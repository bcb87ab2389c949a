"""These tests use the installed package: `pip install . pytest pandas`, and then `pytest python/tests`."""

import re
import warnings
from pathlib import Path

import pytest

import iikae

ROOT = Path(__file__).resolve().parents[2]
DEMO = ROOT / "fixtures" / "demo"


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(scope="session")
def workspace(tmp_path_factory):
    """Has the model `cooking` and its corrector `mine`, both compiled into cooking.iikae beside it."""
    folder = tmp_path_factory.mktemp("project")
    workspace = iikae.Workspace(folder / "iikae.db")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", iikae.IikaeWarning)
        for name in ["set-a", "written", "test"]:
            workspace.corpus_add(name, DEMO / f"{name}.txt")
        workspace.lm_build("cooking", from_="set-a")
        workspace.corrector_train("mine", lm="cooking")
        workspace.lm_compile("cooking", corrector="mine", output=folder / "cooking.iikae")
    return workspace


@pytest.fixture(scope="session")
def compiled(workspace):
    return Path(workspace.path).with_name("cooking.iikae")
