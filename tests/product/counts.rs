//! Counts that are made elsewhere: case frames, a job's output, later batches, and Google's layout.

use std::io::Read;

use iikae::{AddCounts, ImportCounts, SubtractCounts, Workspace};

use crate::support::{Sandbox, assert_same_lines, demo_lines, demo_text, setting};

fn counts_of(sandbox: &Sandbox, corpus: &str) -> Vec<String> {
    sandbox.rows(&format!(
        "SELECT ngram, count FROM ngram_counts WHERE corpus = '{corpus}' UNION ALL
         SELECT concat_ws('/', noun, case_marker, verb), count FROM case_frames WHERE corpus = '{corpus}' ORDER BY 1"
    ))
}

/// Counts a text as one task of a job would.
fn extract(sandbox: &Sandbox, text: &str, part: &str) {
    sandbox.write("partition.txt", text);
    sandbox.write(part, sandbox.text("counts extract partition.txt"));
}

fn unzipped(sandbox: &Sandbox, name: &str) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(sandbox.path(name)).unwrap()).read_to_string(&mut text).unwrap();
    text
}

#[test]
fn one_sentence_by_hand() {
    let sandbox = Sandbox::new();
    extract(&sandbox, "魚を焼いた", "counts.txt");
    let mut lines: Vec<String> = sandbox.read("counts.txt").lines().map(|line| line.replace("\t1", "")).collect();
    lines.sort();
    let expected = "</S>,<S>,<S> 魚,<S> 魚 を,<frame> 魚 を 焼く,た,た </S>,を,を 焼い,を 焼い た,焼い,焼い た,焼い た </S>,\
                    魚,魚 を,魚 を 焼い";
    assert_eq!(lines.join(","), expected);
    assert!(!sandbox.path("iikae.db").exists());
}

#[test]
fn the_parts_of_a_finished_job_are_the_counts_of_its_text() {
    let sandbox = Sandbox::with(&["written"]);
    for (number, lines) in demo_lines("written").chunks(200).enumerate() {
        extract(&sandbox, &lines.join("\n"), &format!("out/part-{number:05}"));
    }
    for paths in ["out", "out/part-00000"] {
        sandbox.fails(&format!("counts import table {paths}"), 1, &["no _SUCCESS", "--allow-unfinished"]);
    }
    sandbox.text("counts import unfinished out --allow-unfinished");
    sandbox.write("out/_SUCCESS", "");
    assert_eq!(sandbox.warnings("counts import table out"), "");
    assert_same_lines(&counts_of(&sandbox, "table"), &counts_of(&sandbox, "written"));
    assert_eq!(
        sandbox.text("counts extract written.txt --memory 64K").len(),
        sandbox.text("counts extract written.txt").len()
    );

    std::fs::remove_file(sandbox.path("out/part-00001")).unwrap();
    assert!(sandbox.warnings("counts import short out").contains("lacks part 1"));
    sandbox.write("bad.txt", "魚\t1\n<frame> 魚 の 焼く\t1\n");
    sandbox.fails("counts import bad bad.txt", 1, &["bad.txt:2", "の is no case"]);
}

#[test]
fn counts_with_case_frames_teach_as_their_text_does() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev", "test"]);
    extract(&sandbox, &demo_text("written"), "counts.txt");
    sandbox.all(&[
        "counts import table counts.txt",
        "counts export written --output plain",
        "counts import plain plain",
    ]);
    sandbox.fails("plsa train p --from plain", 1, &["only counts of n-grams"]);

    let generated = |teacher: &str| {
        sandbox.all(&[
            &format!("plsa train p --from {teacher} --topics 4"),
            "generate replace replaced --from set-a --plsa p",
            &format!("neighbours train n --from {teacher}"),
        ]);
        let replaced = sandbox.rows("SELECT text FROM generated_sentences WHERE corpus = 'replaced'");
        (replaced, sandbox.rows("SELECT word, neighbour FROM neighbours WHERE model = 'n' AND rank <= 3"))
    };
    let from_text = generated("written");
    let from_counts = generated("table");
    // A word has one part of speech in a table, and may have several in a text.
    for (expected, found) in [(from_text.0, from_counts.0), (from_text.1, from_counts.1)] {
        let shared = expected.iter().filter(|line| found.contains(line)).count();
        assert!(expected.len() > 100 && shared * 10 >= expected.len() * 8, "{shared} of {}", expected.len());
    }

    sandbox.all(&[
        "experiment replacement e --frames table --sets set-a --test test --top 1 --topics 4",
        "lm auto best --from set-a --background table --tune-on dev",
    ]);
    let teachers = sandbox.json("neighbours show best.substituted.neighbours");
    assert_eq!(teachers["arguments"]["from"], serde_json::json!(["table"]));
    sandbox.all(&["compact --forget", "check"]);
}

#[test]
fn a_batch_is_added_and_taken_away_exactly_and_history_keeps_each_state() {
    let sandbox = Sandbox::with(&["set-a", "set-b"]);
    sandbox.add("both", &(demo_text("set-a") + &demo_text("set-b")));
    extract(&sandbox, &demo_text("set-a"), "a.txt");
    extract(&sandbox, &demo_text("set-b"), "b.txt");
    let mut states = Vec::new();
    for (command, equal) in [
        ("counts import table a.txt", "set-a"),
        ("counts add table b.txt", "both"),
        ("counts subtract table a.txt", "set-b"),
        ("counts add table a.txt", "both"),
        ("counts subtract table b.txt", "set-a"),
    ] {
        let run = sandbox.json(command)["run"].take();
        assert_same_lines(&counts_of(&sandbox, "table"), &counts_of(&sandbox, equal));
        sandbox.all(&["check", &format!("replay {run}"), &format!("replay {run} --original-inputs")]);
        states.push((run, equal, sandbox.rows("SELECT fingerprint FROM _object WHERE name = 'table'")));
    }
    assert_eq!(states[0].2, states[4].2, "what was made from it is current again");
    assert_ne!(states[0].2, states[1].2);

    sandbox.fails("counts add table a.txt", 1, &["already in"]);
    sandbox.fails("counts subtract table b.txt", 1, &["more often than corpus table"]);
    sandbox.fails("counts import table a.txt", 1, &["since been added", "--replace"]);
    sandbox.fails("counts add both a.txt", 1, &["no imported table"]);
    sandbox.write("half.txt", "を\t0.5\n");
    let count = || sandbox.number("SELECT count FROM ngrams WHERE corpus = 'table' AND n = 1 AND w1 = 'を'");
    let before = count();
    sandbox.text("counts add table half.txt");
    assert_eq!(count(), before + 0.5);

    sandbox.all(&["counts remove table", "restore 3 --output before.db", "check --db before.db"]);
    for (run, equal, _) in states {
        let past = Sandbox::new();
        sandbox.text(&format!("restore {run} --output {}", past.path("iikae.db").display()));
        past.text("check");
        assert_same_lines(&counts_of(&past, "table"), &counts_of(&past, equal));
    }
}

#[test]
fn an_export_has_googles_indexes() {
    let sandbox = Sandbox::new();
    sandbox.write("text.txt", "b a\nB a\n");
    sandbox.all(&["corpus add text text.txt --format tokens", "counts export text --output out --lines-per-file 2"]);
    assert_eq!(unzipped(&sandbox, "out/1gms/vocab.gz"), "</S>\t2\n<S>\t2\nB\t1\na\t2\nb\t1\n");
    assert_eq!(unzipped(&sandbox, "out/1gms/vocab_cs.gz"), "</S>\t2\n<S>\t2\na\t2\nB\t1\nb\t1\n");
    assert_eq!(sandbox.read("out/1gms/total"), "8\n");
    assert_eq!(sandbox.read("out/2gms/2gm.idx"), "2gm-0000.gz\t<S> B\n2gm-0001.gz\tB a\n2gm-0002.gz\tb a\n");
    assert_eq!(unzipped(&sandbox, "out/2gms/2gm-0001.gz"), "B a\t1\na </S>\t2\n");

    sandbox.all(&["counts export text --output out", "counts import table out"]);
    assert_eq!(sandbox.read("out/3gms/3gm.idx"), "3gm-0000.gz\t<S> B a\n");
    assert_same_lines(&counts_of(&sandbox, "table"), &counts_of(&sandbox, "text"));
}

#[test]
fn an_exports_orders_may_come_one_by_one() {
    let sandbox = Sandbox::new();
    sandbox.add("text", "猫が走る");
    sandbox.all(&[
        "counts export text --output out",
        "counts import table out/1gms",
        "counts add table out/2gms",
        "counts add table out/3gms",
    ]);
    assert_eq!(sandbox.number("SELECT count FROM ngram_counts WHERE corpus = 'table' AND ngram = '猫'"), 1.0);
}

#[test]
fn two_batches_that_are_taken_away_at_once_leave_nothing() {
    let sandbox = Sandbox::new();
    for (file, line) in [("first", "鳥\t2\n"), ("word", "猫\t1\n"), ("trigram", "犬 が 走る\t4\n")] {
        sandbox.write(file, line);
    }
    sandbox.all(&[
        "counts import t first",
        "counts add t word",
        "counts add t trigram",
        "counts subtract t word trigram",
    ]);
    assert_eq!(sandbox.rows("SELECT ngram, count FROM ngram_counts"), ["鳥|2"]);
}

/// IIKAE_SEEDS sets how many sequences are tried.
#[test]
fn any_sequence_of_batches_equals_one_import_of_what_remains_or_is_refused() {
    let mut changes = 0;
    for seed in 0..setting("IIKAE_SEEDS", 12) {
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let folder = tempfile::tempdir().unwrap();
        let workspace = Workspace::open(folder.path().join("iikae.db")).unwrap();
        let path = |batch: &usize| folder.path().join(format!("{batch}.txt"));
        for batch in 0..4 {
            let orders = random.usize(1..8);
            let mut lines = String::new();
            for n in (1..=3).filter(|n| orders >> (n - 1) & 1 == 1).flat_map(|n| [n, n]) {
                let words: Vec<&str> = (0..n).map(|_| ["猫", "犬", "が"][random.usize(..3)]).collect();
                // The counts differ between batches, so that no two are the same batch.
                lines += &format!("{}\t{}\n", words.join(" "), 10 * batch + random.usize(1..10));
            }
            std::fs::write(path(&batch), lines).unwrap();
        }
        let counts = |name: &str| {
            let query = format!("SELECT ngram, count FROM ngram_counts WHERE corpus = '{name}' ORDER BY 1");
            workspace.sql(&query).unwrap().rows
        };
        workspace.run(&ImportCounts::new("table", [path(&0)])).unwrap();
        let mut held = vec![0];
        for step in 0..6 {
            let (inside, outside): (Vec<usize>, Vec<usize>) = (0..4).partition(|batch| held.contains(batch));
            let is_added = inside.len() == 1 || (!outside.is_empty() && random.bool());
            let mut batches = if is_added { outside } else { inside };
            random.shuffle(&mut batches);
            batches.truncate(random.usize(1..=2).min(if is_added { 2 } else { held.len() - 1 }));
            let outcome = match is_added {
                true => workspace.run(&AddCounts::new("table", batches.iter().map(path))),
                false => workspace.run(&SubtractCounts::new("table", batches.iter().map(path))),
            };
            match outcome {
                Ok(_) if is_added => held.extend(batches),
                Ok(_) => held.retain(|batch| !batches.contains(batch)),
                Err(ref error) => assert!(error.to_string().contains("nothing was changed"), "{error}"),
            }
            changes += usize::from(outcome.is_ok());
            workspace.run(&ImportCounts::new(format!("whole{step}"), held.iter().map(path))).unwrap();
            assert_eq!(counts("table"), counts(&format!("whole{step}")), "seed {seed}, step {step}");
        }
    }
    assert!(changes > 20, "{changes}");
}
