//! The views and the queries with which a researcher studies a corpus.

use crate::docs::code_blocks;
use crate::releases::unpacked;
use crate::support::{Arpa, Sandbox, assert_close, assert_same_lines, demo_lines, succeeded};

#[test]
fn sentences_have_their_speakers_times_and_fillers() {
    let sandbox = Sandbox::new();
    let cues = "WEBVTT\n\n00:01.000 --> 00:02.500\n<v 母>えー魚を焼く。\n\n00:03.000 --> 00:04.000\n<v 父>肉を切る。\n";
    sandbox.write("talk.vtt", cues);
    sandbox.text("corpus add c talk.vtt");
    let found = sandbox.rows("SELECT speaker, start * 1.0, end * 1.0, words, fillers FROM sentence_metadata");
    assert_eq!(found, ["母|1.0|2.5|5|1", "父|3.0|4.0|4|0"]);
}

/// The work is counted in SQLite's own steps, which no machine's speed changes.
#[test]
fn joining_sentences_to_their_documents_is_not_quadratic() {
    let steps = |turns: usize, query: &str| {
        let sandbox = Sandbox::new();
        sandbox.add(
            "c",
            &(0..turns).map(|turn| format!("{}：{turn}番です。\n", ["母", "父"][turn % 2])).collect::<String>(),
        );
        let connection = sandbox.connect();
        let mut statement = connection.prepare(query).unwrap();
        assert_eq!(statement.query_row([], |row| row.get::<_, i64>(0)).unwrap(), turns as i64 / 2);
        statement.get_status(rusqlite::StatementStatus::VmStep)
    };
    for query in [
        "SELECT count(*) FROM sentences JOIN documents USING (corpus, document) GROUP BY metadata ->> 'speaker'",
        "SELECT count(*) FROM documents JOIN sentences USING (corpus, document) WHERE corpus = 'c' AND metadata ->> 'speaker' = '母'",
        "SELECT count(*) FROM morphemes JOIN sentence_metadata USING (corpus, sentence_id)
         WHERE corpus = 'c' AND speaker = '母' AND surface = '番'",
    ] {
        assert!(steps(400, query) < 5 * steps(100, query), "{query}");
    }
}

#[test]
fn bunsetsu_have_their_heads_whether_parsed_or_given() {
    let sandbox = Sandbox::new();
    sandbox.add("parsed", "母が大きな魚を焼いた。\n");
    let query = "SELECT position, first_word, last_word, text, head, head_text FROM bunsetsu WHERE corpus =";
    let expected =
        ["1|1|2|母が|4|焼いた。", "2|3|3|大きな|3|魚を", "3|4|5|魚を|4|焼いた。", "4|6|8|焼いた。|null|null"];
    assert_eq!(sandbox.rows(&format!("{query} 'parsed'")), expected);

    // In an inversion, a head stands to the left.
    let word = |text: &str| format!("{text}\t名詞,一般,*,*,*,*,{text},*,*\n");
    sandbox.add("given", &format!("* 0 -1D 0/0 0\n{}* 1 0D 0/0 0\n{}EOS\n", word("雨"), word("明日")));
    assert_eq!(sandbox.rows(&format!("{query} 'given'")), ["1|1|1|雨|null|null", "2|2|2|明日|1|雨"]);
}

#[test]
fn old_databases_and_their_pasts_get_bunsetsu() {
    let sandbox = unpacked("format-7-every-command.db.gz");
    sandbox.write("same.txt", sandbox.text("corpus export written --as text"));
    sandbox.text("corpus add same same.txt");
    let bunsetsu = |corpus: &str| sandbox.rows(&format!("SELECT text, head FROM bunsetsu WHERE corpus = '{corpus}'"));
    assert_same_lines(&bunsetsu("written"), &bunsetsu("same"));

    let run = sandbox.number("SELECT min(run) FROM corpus_history WHERE corpus = 'spare'");
    sandbox.text(&format!("restore {run} --output then.db"));
    let query = "SELECT count(*) > 0, count(*) - count(bunsetsu) FROM _sentence";
    let counted = succeeded(sandbox.command(&["--db", "then.db", "sql", "--csv", query]).output().unwrap());
    assert_eq!(counted.lines().last(), Some("1,0"));
}

fn with_generated() -> Sandbox {
    let sandbox = Sandbox::with(&["written", "set-c", "fillers-train"]);
    sandbox.all(&[
        "plsa train p --from written --topics 8",
        "generate replace replaced --from set-c --plsa p",
        "generate neighbours near --from set-c --learn-from written --breadth 2",
        "fillers train f --from fillers-train",
        "generate fillers filled --from set-c --model f",
        "lm build judge --from written",
    ]);
    sandbox
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

#[test]
fn generated_words_are_those_that_an_export_writes() {
    let sandbox = with_generated();
    for corpus in ["replaced", "near", "filled"] {
        let mut sentences: Vec<String> = Vec::new();
        for row in sandbox.rows(&format!("SELECT position, word FROM generated_words WHERE corpus = '{corpus}'")) {
            match row.split_once('|').unwrap() {
                ("1", word) => sentences.push(word.to_owned()),
                (_, word) => *sentences.last_mut().unwrap() += &format!(" {word}"),
            }
        }
        let exported = sandbox.text(&format!("corpus export {corpus}")).lines().map(String::from).collect();
        assert_same_lines(&sorted(sentences), &sorted(exported));
    }
    let new_nouns = "SELECT DISTINCT word = replacement FROM generated_words JOIN generated_sentences
                     USING (corpus, source_sentence_id, rank) WHERE corpus = 'replaced' AND role = 'noun' AND is_new";
    assert_eq!(sandbox.rows(new_nouns), ["1"]);
}

#[test]
fn stored_scores_are_those_of_an_independent_reader_and_follow_updates() {
    let sandbox = with_generated();
    let arpa = Arpa::parse(&sandbox.text("lm export judge -o -"));
    let log10 = |tokens: &str| -arpa.perplexity(tokens).log10() * (tokens.split(' ').count() + 1) as f64;
    let corpora = ["set-c", "replaced", "near", "filled"];
    for corpus in corpora {
        sandbox.text(&format!("scores store {corpus} --lm judge --on {corpus}"));
    }
    for _ in 0..2 {
        for corpus in corpora {
            let [texts, tokens] =
                ["text", "tokens"].map(|form| sandbox.text(&format!("corpus export {corpus} --as {form}")));
            let scores = sandbox.sql(&format!("SELECT * FROM sentence_scores WHERE name = '{corpus}' AND NOT stale"));
            assert_eq!(scores.len(), tokens.lines().count(), "{corpus}");
            for (text, tokens) in texts.lines().zip(tokens.lines()) {
                let agrees = |score: &serde_json::Value| {
                    score["text"] == text && (score["log10_probability"].as_f64().unwrap() - log10(tokens)).abs() < 1e-3
                };
                assert!(scores.iter().any(agrees), "{corpus}: {text}");
            }
        }
        sandbox.add("set-c", &(demo_lines("set-c")[5..].join("\n") + "\n母が魚を焼きます。\n"));
        sandbox.all(&["update", "check"]);
    }
    let gains = "SELECT sum(g.gain) AS found, sum(g.log10_probability - s.log10_probability) AS expected
                 FROM sentence_scores g JOIN sentence_scores s ON s.sentence_id = g.source_sentence_id
                 WHERE g.name = 'replaced' AND s.name = 'set-c'";
    let sums = &sandbox.sql(gains)[0];
    assert_close(sums["found"].as_f64().unwrap(), sums["expected"].as_f64().unwrap(), 1e-9);
    sandbox.text("scores remove near");
    assert_eq!(sandbox.json("scores list").as_array().unwrap().len(), 3);
}

#[test]
fn the_cookbook_gives_what_counting_by_hand_does() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.add("talks", "母：えー野菜を切る。\n父：野菜を洗う。\n母：鯨を見る。\n父：古い話です。\n");
    sandbox.add("talks", "母：えー野菜を切る。\n父：野菜を洗う。\n母：鯨を見る。\n父：鯨だ。\n");
    for command in code_blocks("docs/cookbook.md", "sh").concat().lines() {
        sandbox.text(command.strip_prefix("iikae ").unwrap());
    }
    let queries = code_blocks("docs/cookbook.md", "sql");
    let [before, frames, key_words, fillers, unknown, changed, nonsense] = &queries[..] else { panic!("{queries:?}") };
    // 野菜 occurs twice, both times before one of the three を.
    assert_eq!(sandbox.rows(before), ["野菜|2|0.8", "鯨|1|0.4"]);
    assert_eq!(sandbox.rows(frames)[0], "鯨|見る|1|1.0");
    // 鯨 is 2 of 16 words, and the background lacks it.
    assert_eq!(sandbox.rows(key_words)[0], "鯨|2|1251.0");
    assert_eq!(sandbox.rows(fillers), ["母|9|11.1", "父|7|0.0"]);
    assert_eq!(sandbox.rows(unknown)[0], "鯨|2");
    let changes: Vec<String> =
        sandbox.sql(changed).iter().map(|row| format!("{} {}", row["change"], row["text"])).collect();
    assert_eq!(changes, ["\"removed\" \"古い話です。\"", "\"added\" \"鯨だ。\""]);
    assert_eq!(sandbox.rows(nonsense).len(), 2);
    for query in &queries {
        // CI installs the shell; elsewhere the test uses it if it is there.
        match std::process::Command::new("sqlite3").arg(sandbox.path("iikae.db")).arg(query).output() {
            Ok(stock) => assert_eq!(succeeded(stock).lines().count(), sandbox.rows(query).len(), "{query}"),
            Err(error) => assert!(std::env::var_os("CI").is_none(), "sqlite3: {error}"),
        }
    }
}

#[test]
fn a_split_can_keep_repeated_sentences_out_of_its_held_out_parts() {
    let sandbox = Sandbox::new();
    let meeting = |number: usize| format!("ただいまから会議を開きます。\n第{number}号の議案を審議いたします。\n");
    for number in 0..10 {
        sandbox.write(&format!("minutes/{number}.txt"), meeting(number));
    }
    sandbox.all(&["corpus add minutes minutes", "corpus split minutes", "lm build m --from minutes-train"]);
    assert!(sandbox.warnings("lm eval m --on minutes-test").contains("add --drop-repeats to the `iikae corpus split`"));

    assert_eq!(sandbox.warnings("corpus split minutes --drop-repeats"), "");
    let sizes = "SELECT sentences FROM corpora WHERE kind = 'split' ORDER BY name";
    assert_eq!(sandbox.rows(sizes), ["1", "1", "16"]);
    assert!(!sandbox.warnings("lm eval m --on minutes-test").contains("also occur"));

    // A sentence leaves the test when training gains it, and its fillers do not hide it.
    let trained = &sandbox.rows("SELECT document FROM documents WHERE corpus = 'minutes-train'")[0];
    std::fs::write(trained, format!("(F えー){}\n", sandbox.sentences("minutes-test"))).unwrap();
    sandbox.text("corpus add minutes minutes");
    assert!(sandbox.warnings("update").contains("minutes-test is empty"));
    sandbox.text("check");
}
