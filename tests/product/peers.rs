//! Agreement with the outputs of MeCab and of KenLM that `fixtures/peers/make.sh` has written.

use std::io::Read;

use crate::support::{Sandbox, assert_close, assert_same_lines, demo_lines, fixture};

fn with_training_text() -> Sandbox {
    let sandbox = Sandbox::new();
    let lines = ["written", "set-a", "set-b", "set-c", "closed", "dev"].map(demo_lines).concat();
    sandbox.write("train.txt", lines.join("\n"));
    sandbox.write("test.txt", demo_lines("test").join("\n"));
    sandbox.all(&["corpus add train train.txt --format lines", "corpus add test test.txt --format lines"]);
    sandbox
}

#[test]
fn words_tags_and_base_forms_are_mecabs() {
    let mut expected = String::new();
    let file = std::fs::File::open(fixture("peers/mecab.tsv.gz")).unwrap();
    flate2::read::GzDecoder::new(file).read_to_string(&mut expected).unwrap();
    let expected: Vec<String> =
        expected.lines().filter(|line| *line != "EOS").map(|line| line.replace('\t', "|")).collect();
    let query = "SELECT surface, pos, lemma FROM morphemes WHERE corpus = 'train' ORDER BY sentence_id, position";
    assert_same_lines(&with_training_text().rows(query), &expected);
}

#[test]
fn kneser_ney_gives_each_sentence_the_probability_that_lmplz_does() {
    let sandbox = with_training_text();
    let table = std::fs::read_to_string(fixture("peers/kenlm.tsv")).unwrap();
    for (column, order) in [2, 3, 5].into_iter().enumerate() {
        sandbox.text(&format!("lm build m --from train --order {order} --smoothing kneser-ney"));
        let scores = sandbox.json("lm eval m --on test --per-sentence")["sentence_scores"].take();
        assert_eq!(scores.as_array().unwrap().len(), table.lines().count());
        for (score, line) in scores.as_array().unwrap().iter().zip(table.lines()) {
            let expected = line.split('\t').nth(column).unwrap().parse().unwrap();
            assert_close(score["log10_probability"].as_f64().unwrap(), expected, 2e-6);
        }
    }
}
