import pickle

import pytest

import iikae


def test_the_analyzer_gives_morphemes_bunsetsu_and_pairs():
    first, second = iikae.Analyzer().analyze("本を読みました。ＮＨＫです。")
    assert [(word.surface, word.lemma, word.pos) for word in first.morphemes[1:3]] == [
        ("を", "を", "助詞"),
        ("読み", "読む", "動詞"),
    ]
    assert [(chunk.text, chunk.head) for chunk in first.bunsetsu] == [("本を", 1), ("読みました。", None)]
    assert first.pairs == [("本", "を", "読む")]
    assert second.morphemes[0].surface == "NHK"


def test_an_analyzer_keeps_its_user_dictionary_when_pickled(tmp_path):
    (tmp_path / "words.csv").write_text("言換器,いいかえき,名詞-一般\n", encoding="utf-8")
    analyzer = pickle.loads(pickle.dumps(iikae.Analyzer(tmp_path / "words.csv")))
    assert analyzer.analyze("言換器を作る")[0].morphemes[0].reading == "イイカエキ"


def test_a_corrector_keeps_the_form_of_subtitles(workspace, compiled):
    heard = "1\n00:00:01,000 --> 00:00:02,000\nまず野菜を荒います。\n"
    for corrector in [iikae.Corrector(compiled), workspace.corrector("mine")]:
        text, edits = corrector.correct(heard)
        assert text == heard.replace("荒", "洗")
        assert [edit.utterance for edit in edits] == ["1"] and "洗" in edits[0].written
        assert corrector.correct(heard, min_confidence=1).edits == []
        with pytest.raises(iikae.UsageError, match="from 0 to 1"):
            corrector.correct(heard, min_confidence=2)


def test_error_rates_are_those_worked_by_hand():
    rate = iikae.error_rate(["自己を知る。", "猫"], ["事故を知る", ""], unit="character", ignore_punctuation=True)
    assert rate == 0.5
    assert (rate.length, rate.substitutions, rate.deletions, rate.insertions) == (6, 2, 1, 0)
    assert pickle.loads(pickle.dumps(rate)).length == 6
    assert iikae.error_rate("自己を知る", "事故を知る") == pytest.approx(1 / 3)
    assert iikae.error_rate("自己を知る", "事故を知る", unit="mora") == 0
    with pytest.raises(iikae.UsageError, match="2 references and 1 hypotheses"):
        iikae.error_rate(["a", "b"], ["a"])
