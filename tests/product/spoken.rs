//! Numbers as they are said, and words as the task spells them.

use serde_json::{Value, json};

use crate::releases::unpacked;
use crate::support::Sandbox;

/// Each line differs, since a sentence that is repeated counts once.
fn lines(pattern: &str) -> String {
    ["朝", "昼", "夜", "春", "秋"].map(|time| format!("{time}は{pattern}\n")).concat()
}

fn with_task_and_news() -> Sandbox {
    let sandbox = Sandbox::with(&["dev"]);
    sandbox.add("task", &lines("取組を御覧ください。"));
    sandbox.add("news", &lines("新しい取り組みをご覧ください。"));
    sandbox
}

fn table(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let shown = sandbox.json(&format!("spellings show {name}"));
    let pair = |row: &Value| format!("{}>{}", row["from"].as_str().unwrap(), row["to"].as_str().unwrap());
    shown["respellings"].as_array().unwrap().iter().map(pair).collect()
}

#[test]
fn a_copy_is_spelled_as_the_task_is_and_its_model_cuts_new_text_so() {
    let sandbox = with_task_and_news();
    sandbox.text("generate spoken said --from news --spell-like task");
    assert_eq!(sandbox.sentences("said"), lines("新しい取組を御覧ください。").trim_end().replace('\n', "/"));
    assert_eq!(table(&sandbox, "said.spellings"), ["ご覧>御覧", "取り組み>取組"]);
    sandbox.all(&["lm build m --from said", "replay 4", "check"]);
    let scorer = iikae::Workspace::open(sandbox.path("iikae.db")).unwrap().scorer("m").unwrap();
    let words: Vec<String> = scorer.score("¥5の取り組み").words.into_iter().map(|word| word.word).collect();
    assert_eq!(words[..4], ["五", "円", "の", "取組"]);

    sandbox.all(&["lm remove m", "generate spoken said --from news"]);
    assert_eq!(sandbox.json("spellings list"), json!([]));
}

#[test]
fn the_table_stays_until_it_is_trained_again_and_forgets_with_its_task() {
    let sandbox = with_task_and_news();
    sandbox.write("more.txt", lines("蒟蒻の手続を話す。") + &lines("別の手続を話す。"));
    sandbox.write("later.txt", "手続きを話す。\nその手続きを話す。\n");
    sandbox.all(&["generate spoken said --from news --spell-like task", "corpus add task more.txt"]);
    assert_eq!(sandbox.json("update")["updated"], json!([]));
    sandbox.text("corpus add news later.txt");
    let update = sandbox.json("update");
    assert_eq!(update["updated"], json!(["corpus said"]));
    assert!(sandbox.sentences("said").contains("その手続きを"));
    sandbox.all(&[&format!("replay {}", update["run"]), "update --retrain"]);
    assert!(sandbox.sentences("said").contains("その手続を"));

    sandbox.all(&["spellings train own --from news --like task", "corpus remove task --document more.txt"]);
    sandbox.all(&["compact --forget", "check"]);
    assert_eq!(table(&sandbox, "own"), ["ご覧>御覧", "取り組み>取組"]);
    let file = std::fs::read(sandbox.path("iikae.db")).unwrap();
    for trace in ["手続を", "\"手続\"", "蒟蒻"] {
        assert!(!file.windows(trace.len()).any(|bytes| bytes == trace.as_bytes()), "{trace}");
    }
}

#[test]
fn the_spoken_search_says_that_it_respells_and_can_be_told_not_to() {
    let sandbox = with_task_and_news();
    let search = "lm auto best --from task --background news --tune-on dev --spoken";
    let warnings = sandbox.warnings(search);
    assert!(warnings.contains("2 word(s) of corpus news are respelled, such as ご覧 as 御覧"), "{warnings}");
    assert!(sandbox.sentences("best.spoken.news").contains("取組を御覧"));
    sandbox.all(&["replay 4", &format!("{search} --keep-spelling"), "check"]);
    assert!(sandbox.sentences("best.spoken.news").contains("取り組みをご覧"));
    sandbox.all(&[search, "lm remove best"]);
    assert_eq!(sandbox.json("spellings list"), json!([]));
}

#[test]
fn irregular_numbers_can_be_said_with_the_words_of_a_bundle() {
    let sandbox = Sandbox::new();
    let cases = [
        ("一 日", "ts u i t a ch i"),
        ("十 日", "t o: k a"),
        ("十 四 日", "j u: y o q k a"),
        ("二 十 日", "h a ts u k a"),
        ("三 日間", "m i q k a k a N"),
        ("二 十 歳", "h a t a ch i"),
        ("二 人組", "f u t a r i g u m i"),
        ("1 日", "ts u i t a ch i"),
        ("14 日", "j u: y o q k a"),
        ("20 歳", "h a t a ch i"),
    ];
    sandbox.add("c", &cases.map(|(words, _)| format!("それは{}です。\n", words.replace(' ', ""))).concat());
    sandbox.all(&["lm build m --from c", "lm bundle m --for kaldi -o out"]);
    let lexicon = sandbox.read("out/dict/lexicon.txt");
    let entries: Vec<(&str, &str)> = lexicon.lines().filter_map(|line| line.split_once([' ', '\t'])).collect();
    for (words, phones) in cases {
        let mut ways = vec![String::new()];
        for word in words.split(' ') {
            let sounds = entries.iter().filter(|(entry, _)| *entry == word);
            ways = sounds.flat_map(|(_, sound)| ways.iter().map(move |way| format!("{way} {sound}"))).collect();
        }
        assert!(ways.iter().any(|way| way.trim() == phones), "{words}: {ways:?}");
    }
}

#[test]
fn scoring_takes_a_notation_for_its_words() {
    let sandbox = Sandbox::new();
    let error_rate = |said: &str, heard: &str, options: &str| {
        sandbox.write("said", said);
        sandbox.write("heard", heard);
        sandbox.json(&format!("score --reference said --hypothesis heard {options}"))[0]["error_rate"].as_f64().unwrap()
    };
    let options = "--unit character --ignore-number-spelling --ignore-punctuation";
    assert_eq!(error_rate("十時三十分に五百円でマイナス五度", "10:30に¥500で-5℃", options), 0.0);
    // Four of the six characters are missing.
    assert_eq!(error_rate("マイナス五度", "5℃", options), 4.0 / 6.0);
    assert_eq!(error_rate("はたちのついたち", "20歳の1日", "--unit mora"), 0.0);
}

#[test]
fn an_old_copy_keeps_the_rules_of_its_time() {
    let sandbox = unpacked("format-7-every-command.db.gz");
    sandbox.write("late.txt", "10:30に¥500です。\n");
    sandbox.all(&["corpus add written late.txt", "update", "generate spoken new --from written --numbers digits"]);
    let said =
        |corpus| sandbox.rows(&format!("SELECT text FROM sentences WHERE corpus = '{corpus}' AND text GLOB '*500*'"));
    assert_eq!(said("said"), ["10、30に500です。"]);
    assert_eq!(said("new"), ["10時30分に500円です。"]);
}

#[test]
fn two_uses_show_how_the_task_spells_an_honorific_but_not_another_word() {
    let sandbox = Sandbox::new();
    sandbox.add("task", "朝は取組を御覧ください。\n夜は取組を御覧ください。\n");
    sandbox.add("news", &lines("新しい取り組みをご覧ください。"));
    sandbox.text("spellings train own --from news --like task");
    assert_eq!(sandbox.rows("SELECT background_spelling, task_spelling, count FROM respellings"), ["ご覧|御覧|5"]);
}

#[test]
fn a_raw_corpus_is_scored_as_the_same_text_is_from_a_file() {
    let sandbox = Sandbox::with(&["written", "units-train"]);
    sandbox.add("raw", "「2024年」に担当者が魚を3匹焼きました！\n音声認識を研究しています。\n");
    sandbox.all(&[
        "generate spoken said --from written",
        "units train u --from units-train --min-count 3",
        "generate units cut --from said --model u",
        "generate tokens letters --from said",
    ]);
    for corpus in ["said", "cut", "letters"] {
        sandbox.text(&format!("lm build m --from {corpus}"));
        let from_file = sandbox.json("lm score m raw.txt --summary")["perplexity"].as_f64().unwrap();
        crate::support::assert_close(sandbox.perplexity("m", "raw"), from_file, 1e-9);
    }
    sandbox.text("lm build plain --from written");
    assert!(sandbox.warnings("lm compare plain m --on raw").contains("cut text differently"));
}
