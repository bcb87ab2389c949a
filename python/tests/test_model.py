import multiprocessing
import os
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import DEMO

import iikae

ARPA = """\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-99\t<s>\t-0.125
-1\t</s>
-2\t<unk>
-0.5\t猫\t-0.5
-0.75\t走る

\\2-grams:
-0.25\t<s> 猫
-0.125\t猫 走る

\\end\\
"""

SENTENCES = (DEMO / "test.txt").read_text(encoding="utf-8").split()


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.arpa").write_text(ARPA, encoding="utf-8")
    return iikae.Model(tmp_path / "small.arpa")


def test_scores_are_those_worked_by_hand(small):
    score = small.score("猫犬")
    assert score.words == [("猫", -0.25, 2, False), ("犬", -2.5, 1, True), ("</s>", -1.0, 1, False)]
    assert (score.log10_probability, score.tokens, score.oov_tokens) == (-3.75, 3, 1)
    assert score.perplexity == pytest.approx(10**1.25)
    assert small.score_tokens(["猫", "犬"]).words == score.words
    assert small.score("").log10_probability == -1.125


def test_a_model_lists_its_words_and_ngrams(small):
    assert (small.order, small.ngram_counts, small.vocabulary()) == (2, [5, 2], ["猫", "走る"])
    assert "猫" in small and "犬" not in small
    assert list(small.ngrams(2)) == [(("<s>", "猫"), -0.25, 0.0), (("猫", "走る"), -0.125, 0.0)]
    assert list(small.ngrams(3)) == []


def test_states_score_word_by_word_and_belong_to_their_model(small, compiled):
    first, after_cat = small.next(small.start(), "猫")
    assert first == -0.25
    assert [score for score, _ in small.next_many(after_cat, ["走る", "犬", "</s>"])] == [-0.125, -2.5, -1.5]
    _, also_after_cat = small.next(small.start(in_sentence=True), "猫")
    assert len({after_cat, also_after_cat, pickle.loads(pickle.dumps(after_cat))}) == 1
    with pytest.raises(ValueError, match="another model's"):
        iikae.Model(compiled).next(after_cat, "を")


def test_a_text_has_the_perplexity_of_lm_eval(workspace, compiled):
    expected = workspace.lm_eval("cooking", on="test")["perplexity"]
    for model in [iikae.Model(compiled), workspace.model("cooking")]:
        assert model.score((DEMO / "test.txt").read_text(encoding="utf-8")).perplexity == pytest.approx(expected, 1e-6)


def test_threads_and_many_at_once_give_the_same_scores(compiled):
    model = iikae.Model(compiled)
    expected = [model.score(sentence) for sentence in SENTENCES]
    assert model.score_many(iter(SENTENCES)) == expected
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(model.score, SENTENCES)) == expected


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_worker_processes_take_a_model_a_corrector_and_a_workspace(workspace, compiled, method):
    model = iikae.Model(compiled)
    # This starts the parent's threads, which a forked worker lacks.
    expected = model.score_many(SENTENCES)
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(model.score_many, [SENTENCES]).get(120) == expected
        corrected = pool.apply_async(iikae.Corrector(compiled).correct, ["まず野菜を荒います。"]).get(120)
        assert corrected.text == "まず野菜を洗います。"
        assert pool.apply_async(workspace.lm_show, ["cooking"]).get(120)["order"] == 3
        with pytest.raises(iikae.NotFoundError, match="none"):
            pool.apply_async(workspace.lm_show, ["none"]).get(120)


def test_a_pickle_refuses_a_file_that_has_changed(compiled, small, tmp_path):
    shutil.copy(compiled, tmp_path / "copy")
    pickled = pickle.dumps(iikae.Model(tmp_path / "copy"))
    os.replace(tmp_path / "small.arpa", tmp_path / "copy")
    with pytest.raises(iikae.InputError, match="has changed since it was pickled"):
        pickle.loads(pickled)


def test_bad_files_raise_the_packages_exceptions(compiled, tmp_path):
    with pytest.raises(iikae.NotFoundError, match="no such file"):
        iikae.Model(tmp_path / "none.iikae")
    (tmp_path / "short.iikae").write_bytes(compiled.read_bytes()[:-1])
    with pytest.raises(iikae.InputError, match="short.iikae: the file is damaged"):
        iikae.Model(tmp_path / "short.iikae")
