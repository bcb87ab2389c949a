import json
import os
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pandas
import pytest
from conftest import DEMO, python_blocks

import iikae

COMMAND = Path(sys.executable).with_name("iikae")
ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n"

pytestmark = pytest.mark.filterwarnings("ignore::iikae.IikaeWarning")


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workspace = iikae.Workspace()
    workspace.corpus_add("talks", DEMO / "set-a.txt")
    return workspace


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C half a second from now, even where the tests were started with it ignored."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    yield timer.start
    timer.cancel()
    signal.signal(signal.SIGINT, earlier)


def test_a_method_makes_the_request_that_the_command_makes(own):
    own.corpus_add("-odd name", [DEMO / "set-b.txt", str(DEMO / "set-c.txt")], documents="paragraph")
    own.lm_build("method", from_=["talks", "-odd name:0.5"], order=2, cutoff=[0, 1], smoothing="witten-bell")
    flags = ["--from", "talks", "--from=-odd name:0.5", "--order", "2", "--cutoff", "0,1", "--smoothing", "witten-bell"]
    subprocess.run([COMMAND, "lm", "build", "command", *flags], check=True, timeout=120)
    by_method, by_command = (own.lm_show(name)["arguments"] for name in ["method", "command"])
    assert by_method == {**by_command, "name": "method"}
    printed = subprocess.run([COMMAND, "status", "--json"], check=True, capture_output=True, timeout=120).stdout
    assert own.status() == json.loads(printed)


def test_commands_with_unusual_arguments_or_output_work(own):
    own.corpus_add("more", DEMO / "set-b.txt")
    assert own.lm_auto("best", from_=["talks", "more"])["name"] == "best"
    Path("said.txt").write_text("猫が走る\n", encoding="utf-8")
    Path("heard.txt").write_text("犬が走る\n", encoding="utf-8")
    lines = own.score(reference="said.txt", hypothesis=["heard.txt", "said.txt"], unit="character")
    assert (lines[0]["error_rate"], lines[0]["second_error_rate"]) == (0.25, 0)
    assert "猫 が\t1" in own.counts_extract("said.txt")
    assert own.analyze("said.txt")[0]["pairs"] == [{"noun": "猫", "case_marker": "が", "verb": "走る"}]
    assert own.lm_score("best", "said.txt")["line_scores"][0]["tokens"] == 4


def test_query_results_go_into_pandas(own):
    rows = own.sql("SELECT name, sentences FROM corpora WHERE name = ? AND sentences > ?", ["talks", 1])
    assert list(pandas.DataFrame(rows)["name"]) == ["talks"]
    assert list(own.sql("SELECT name FROM corpora WHERE name = ?", ["'; --"]).to_pandas().columns) == ["name"]
    with pytest.raises(iikae.InputError, match="read-only"):
        own.sql("DELETE FROM _word")


def test_a_database_that_pythons_own_sqlite_has_open_is_refused(own):
    with closing(sqlite3.connect("iikae.db")) as connection:
        connection.execute("SELECT name FROM corpora").fetchall()
        with pytest.raises(iikae.InUseError, match="close that connection first"):
            own.lm_build("m", from_="talks")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda name: own.lm_build(name, from_="talks"), "abcdefgh"))
    assert len(own.lm_list()) == 8


def test_failures_raise_their_own_kind(own, tmp_path):
    own.lm_build("m", from_="talks")
    for kind, call in [
        (iikae.NotFoundError, lambda: own.lm_eval("m", on="none")),
        (iikae.UsageError, lambda: own.lm_build("m", from_="talks", smoothing="best")),
        (iikae.UsageError, lambda: own.lm_build("m", from_=[])),
        (iikae.InUseError, lambda: own.corpus_remove("talks")),
        (iikae.Error, lambda: iikae.Workspace(tmp_path / "none.db").status()),
    ]:
        with pytest.raises(kind):
            call()
    assert not (tmp_path / "none.db").exists()


def test_a_command_that_reports_and_fails_gives_its_report(own):
    own.lm_build("m", from_="talks")
    run = own.lm_eval("m", on="talks")["run"]
    own.corpus_add("talks", DEMO / "set-b.txt")
    with pytest.raises(iikae.InputError) as failure:
        own.replay(run)
    assert failure.value.result["agrees"] is False


def test_warnings_name_the_callers_line(own):
    own.lm_build("m", from_="talks")
    with pytest.warns(iikae.IikaeWarning) as caught:
        result = own.lm_eval("m", on="talks")
    assert [str(warning.message) for warning in caught] == result["warnings"]
    assert {warning.filename for warning in caught} == {__file__}


def test_progress_is_reported_and_an_exception_in_it_cancels_the_run(own):
    heard = []
    own.progress = lambda *report: heard.append(report)
    own.corpus_add("written", DEMO / "written.txt")
    size = (DEMO / "written.txt").stat().st_size
    assert ("Reading written", 0, size) in heard

    own.progress = lambda *report: 1 / 0
    with pytest.raises(ZeroDivisionError):
        own.network_train("network", from_="written", passes=100)
    own.progress = None
    assert own.lm_list() == []
    assert own.log(limit=1)[0]["error"] == "the run was cancelled"


def test_ctrl_c_stops_a_query(own, ctrl_c):
    # The timer's thread can only run because the query has released the interpreter.
    with pytest.raises(KeyboardInterrupt):
        ctrl_c()
        own.sql(ENDLESS)


def test_ctrl_c_stops_a_wait_for_another_writer(own, ctrl_c):
    holder = subprocess.Popen(
        [
            sys.executable,
            "-c",
            "import sqlite3; d = sqlite3.connect('iikae.db'); d.execute('BEGIN IMMEDIATE'); input('\\n')",
        ],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )
    with holder:
        holder.stdout.readline()
        with pytest.raises(KeyboardInterrupt):
            ctrl_c()
            own.lm_build("m", from_="talks")
        holder.kill()
    assert own.lm_list() == []


def test_the_command_exits_as_the_binary_does(tmp_path):
    for arguments, status in [(["--version"], 0), (["status"], 1), (["nonsense"], 2)]:
        assert (
            subprocess.run([COMMAND, *arguments], cwd=tmp_path, capture_output=True, timeout=120).returncode == status
        )


def test_the_examples_of_the_manual_run(tmp_path):
    for name, demo in [("talks/1.txt", "set-a"), ("test.txt", "test")]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes((DEMO / f"{demo}.txt").read_bytes())
    blocks = python_blocks("docs/python.md")
    assert len(blocks) >= 7
    (tmp_path / "examples.py").write_text("\n".join(blocks), encoding="utf-8")
    subprocess.run([sys.executable, "examples.py"], cwd=tmp_path, check=True, timeout=300)
