//! The views that answer from an index: `ngrams`, `occurrences`, `dependency_pairs` and `lm_ngrams`.

use std::collections::BTreeMap;

use crate::support::{Arpa, Sandbox, assert_same_lines, demo_lines, succeeded};

/// The n-grams of a corpus, counted from its exported words.
fn counted_here(sandbox: &Sandbox, corpus: &str) -> Vec<String> {
    let mut counts: BTreeMap<String, u32> = BTreeMap::new();
    for line in sandbox.text(&format!("corpus export {corpus} --as tokens")).lines() {
        let words: Vec<&str> = ["<s>"].into_iter().chain(line.split(' ')).chain(["</s>"]).collect();
        for gram in (1..=3).flat_map(|n| words.windows(n)) {
            *counts.entry(gram.join(" ")).or_default() += 1;
        }
    }
    counts.into_iter().map(|(gram, count)| format!("{gram}|{count}")).collect()
}

#[track_caller]
fn assert_counts_are_right(sandbox: &Sandbox) {
    let expected = counted_here(sandbox, "text");
    assert_same_lines(&sandbox.rows("SELECT ngram, count FROM ngram_counts ORDER BY 1"), &expected);
    // Looked up one by one, which takes another path through the blocks.
    let looked_up = "WITH wanted AS MATERIALIZED (SELECT n, w1, w2, w3 FROM ngrams),
                          found AS MATERIALIZED (
                              SELECT g.count FROM wanted w CROSS JOIN ngrams g
                              ON g.corpus = 'text' AND (g.n, g.w1, g.w2, g.w3) = (w.n, w.w1, w.w2, w.w3))
                     SELECT count(*), sum(count) FROM found";
    assert_eq!(sandbox.rows(looked_up), sandbox.rows("SELECT count(*), sum(count) FROM ngrams WHERE n = 3"));
    assert_eq!(
        sandbox.rows("SELECT noun, case_marker, verb, count FROM case_frames ORDER BY 1, 2, 3"),
        sandbox.rows("SELECT noun, case_marker, verb, count(*) FROM dependency_pairs GROUP BY 1, 2, 3")
    );
    sandbox.text("check");
}

#[test]
fn counts_are_right_in_blocks_with_changes_beside_them_and_packed_again() {
    let sandbox = Sandbox::new();
    let lines = demo_lines("written");
    let loose_rows = || sandbox.number("SELECT (SELECT count(*) FROM _trigram) + (SELECT count(*) FROM _frame)");
    sandbox.add("text", &lines[..380].join("\n"));
    assert_eq!(loose_rows(), 0.0);
    assert!(sandbox.number("SELECT count(*) FROM _block WHERE kind = 3 AND k1 = 0") > 1.0);
    assert_counts_are_right(&sandbox);

    // Some go, some come, and then some that went come back.
    for kept in [120..500, 60..440] {
        sandbox.add("text", &lines[kept].join("\n"));
        assert!(loose_rows() > 0.0);
        assert_counts_are_right(&sandbox);
    }
    sandbox.text("compact");
    assert_eq!(loose_rows(), 0.0);
    assert_counts_are_right(&sandbox);

    sandbox.write("more.txt", (lines[..100].join("\n") + "\n").repeat(160));
    sandbox.all(&["corpus index text", "corpus add text more.txt"]);
    assert_eq!(
        sandbox.number("SELECT count(*) FROM sqlite_schema s JOIN sqlite_stat1 ON idx = s.name WHERE tbl = '_pair'"),
        3.0
    );
    assert_eq!(loose_rows(), 0.0, "a large change is packed at once");
    assert_counts_are_right(&sandbox);

    sandbox.text("corpus remove text --document text.txt more.txt");
    assert_eq!(sandbox.number("SELECT (SELECT count(*) FROM _block) + (SELECT count(*) FROM ngrams)"), 0.0);
}

#[track_caller]
fn assert_places_are_right(sandbox: &Sandbox) {
    let columns = "corpus, sentence_id, position, surface, lemma, pos";
    let expected = sandbox.rows(&format!("SELECT {columns} FROM morphemes ORDER BY 2, 3"));
    assert_same_lines(&sandbox.rows("SELECT * FROM occurrences ORDER BY 2, 3"), &expected);
    let pairs = "SELECT corpus, noun, case_marker, verb, count(*) FROM dependency_pairs GROUP BY 1, 2, 3, 4";
    let frames = sandbox.rows("SELECT corpus, noun, case_marker, verb, count FROM case_frames ORDER BY 1, 2, 3, 4");
    assert_same_lines(&sandbox.rows(pairs), &frames);
    sandbox.text("check");
}

#[test]
fn the_index_changes_no_row_and_follows_its_corpus() {
    let sandbox = Sandbox::with(&["written", "test"]);
    let is_indexed = |corpus: &str| {
        sandbox.number(&format!(
            "SELECT count(*) FROM _posting p JOIN _unit u USING (corpus_id) WHERE corpus = '{corpus}'"
        )) > 0.0
    };
    let pairs = || sandbox.rows("SELECT * FROM dependency_pairs ORDER BY 1, noun_position");
    assert_places_are_right(&sandbox);
    let scanned_pairs = pairs();
    sandbox.all(&["corpus index written"]);
    assert!(is_indexed("written") && !is_indexed("test"));
    assert_same_lines(&pairs(), &scanned_pairs);
    assert_places_are_right(&sandbox);

    sandbox.all(&["generate strip-fillers plain --from written", "corpus index plain"]);
    let lines = demo_lines("written");
    sandbox.add("written", &format!("薔薇を切った。\n{}", lines[50..].join("\n")));
    assert_eq!(sandbox.rows("SELECT position, surface FROM occurrences WHERE lemma = '薔薇'"), ["1|薔薇"]);
    assert_eq!(sandbox.rows("SELECT verb, verb_position FROM dependency_pairs WHERE noun = '薔薇'"), ["切る|3"]);
    sandbox.text("update");
    assert_places_are_right(&sandbox);

    // The wish outlasts a new recipe, an empty corpus, and a journey into the past.
    sandbox.all(&["generate strip-fillers plain --from test", "corpus remove written --document written.txt"]);
    sandbox.text("corpus add written written.txt");
    assert!(is_indexed("plain") && is_indexed("written"));
    assert_places_are_right(&sandbox);
    sandbox.all(&["restore 3 --output then.db", "check --db then.db"]);
    let then = rusqlite::Connection::open(sandbox.path("then.db")).unwrap();
    let indexed_pairs: u32 = then.query_row("SELECT count(*) FROM _pair", [], |row| row.get(0)).unwrap();
    assert_eq!(indexed_pairs as usize, scanned_pairs.iter().filter(|pair| pair.contains("|written|")).count());

    sandbox.all(&["corpus index written --drop", "corpus remove plain"]);
    assert_eq!(sandbox.number("SELECT count(*) FROM _posting"), 0.0);
    assert_places_are_right(&sandbox);
    assert!(sandbox.warnings("corpus index written --drop").contains("had no index"));
    sandbox.all(&["counts export test -o counts", "counts import table counts"]);
    sandbox.fails("corpus index table", 1, &["no sentences of its own"]);
}

#[test]
fn a_stored_model_has_the_lines_of_its_arpa_file() {
    let sandbox = Sandbox::with(&["set-c"]);
    for order in [1, 3, 7] {
        sandbox.all(&[&format!("lm build m --from set-c --order {order}"), "lm store m"]);
        let arpa = Arpa::parse(&sandbox.text("lm export m -o -"));
        let rows = sandbox.sql("SELECT * FROM lm_ngrams");
        assert_eq!(rows.len(), arpa.entries.len());
        for row in rows {
            let ngram = row["ngram"].as_str().unwrap();
            let (probability, backoff) = arpa.entries[ngram];
            assert!((row["log10_probability"].as_f64().unwrap() - probability).abs() < 1.1e-6, "{row}");
            assert!((row["backoff"].as_f64().unwrap_or(0.0) - backoff).abs() < 1.1e-6, "{row}");
            assert_eq!(row["backoff"].is_null(), row["n"] == order);
            let words: Vec<&str> =
                ["w1", "w2", "w3", "w4", "w5"].iter().filter_map(|word| row[word].as_str()).collect();
            assert_eq!(words, ngram.split(' ').take(5).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_stored_model_goes_stale_is_updated_and_can_be_forgotten() {
    let sandbox = Sandbox::with(&["set-c"]);
    let has_rose = || sandbox.number("SELECT count(*) FROM lm_ngrams WHERE w1 = '薔薇' AND n = 1") == 1.0;
    let stale = || sandbox.rows("SELECT DISTINCT stale FROM lm_ngrams");
    sandbox.all(&["lm build m --from set-c", "lm store m", "replay 3"]);
    sandbox.write("more.txt", "薔薇が咲く。");
    sandbox.text("corpus add set-c more.txt");
    assert_eq!(stale(), ["1"]);
    assert!(!has_rose());
    assert_eq!(sandbox.json("status")["stale"][0]["kind"], "ngrams");
    assert_eq!(sandbox.json("update")["updated"][0], "ngrams m");
    assert_eq!(stale(), ["0"]);
    assert!(has_rose());
    sandbox.all(&["replay 5", "replay 3 --original-inputs", "restore 3 --output then.db", "check --db then.db"]);
    let then =
        succeeded(sandbox.command(&["sql", "--db", "then.db", "--csv", "SELECT w1 FROM lm_ngrams"]).output().unwrap());
    assert!(then.contains("<s>") && !then.contains("薔薇"));

    sandbox.all(&["corpus index set-c", "corpus remove set-c --document more.txt", "compact --forget", "check"]);
    let file = std::fs::read(sandbox.path("iikae.db")).unwrap();
    assert_eq!(stale(), ["0"]);
    assert!(!String::from_utf8_lossy(&file).contains("薔薇"));
    assert_eq!(sandbox.number("SELECT count(*) FROM _unposted"), 0.0);

    sandbox.text("corpus remove set-c --document set-c.txt");
    assert!(sandbox.warnings("update").contains("stay stale, because a corpus is empty"));
    sandbox.all(&["lm store m --drop", "check"]);
    assert!(stale().is_empty() && sandbox.warnings("lm store m --drop").contains("had no stored n-grams"));
}

/// Counts the steps of SQLite's virtual machine, which unlike time do not depend on the machine.
fn steps(sandbox: &Sandbox, query: &str) -> i32 {
    let connection = sandbox.connect();
    let mut statement = connection.prepare(query).unwrap();
    assert!(statement.query_map([], |_| Ok(())).unwrap().count() > 0, "{query}");
    statement.get_status(rusqlite::StatementStatus::VmStep)
}

#[test]
fn a_look_up_does_a_small_part_of_the_work_of_a_scan() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.all(&["corpus index written", "lm build m --from written", "lm store m"]);
    for (view, condition) in [
        ("ngrams", "corpus = 'written' AND w1 = '野菜' AND w2 = 'を'"),
        ("ngrams", "n = 2 AND w1 = '野菜'"),
        ("occurrences", "lemma = '切る'"),
        ("dependency_pairs", "corpus = 'written' AND verb = '切る'"),
        ("dependency_pairs", "noun = '野菜'"),
        ("dependency_pairs", "sentence_id BETWEEN 1 AND 5"),
        ("case_frames", "corpus = 'written' AND noun = '野菜' AND case_marker = 'を'"),
        ("lm_ngrams", "model = 'm' AND w1 = '野菜' AND w2 = 'を'"),
    ] {
        let look_up = steps(&sandbox, &format!("SELECT * FROM {view} WHERE {condition}"));
        let scan = steps(&sandbox, &format!("SELECT * FROM {view}"));
        assert!(look_up * 8 < scan, "{view} WHERE {condition}: {look_up} of {scan} steps");
    }
}
