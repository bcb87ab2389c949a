//! Every input is streamed, or is refused by a stated limit before it outgrows the budget.

use std::io::Write;

use crate::support::Sandbox;

/// 400 million lines, in frames that each hold a million.
fn zstd_of_endless_lines() -> Vec<u8> {
    zstd::encode_all("猫\n".repeat(1_000_000).as_bytes(), 1).unwrap().repeat(400)
}

/// Runs the command with at most 2 GB of addresses, so that what a test guards against cannot take the machine.
#[cfg(unix)]
fn refused_under_a_cap(sandbox: &Sandbox, arguments: &str, phrases: &[&str]) {
    let script = format!("ulimit -v 2000000; exec '{}' {arguments}", crate::support::binary());
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", &script]).current_dir(sandbox.path("")).env_remove("IIKAE_DB").output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && phrases.iter().all(|phrase| message.contains(phrase)), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn what_must_be_held_is_refused_before_it_outgrows_the_budget() {
    let sandbox = Sandbox::new();
    sandbox.write("lines.zst", zstd_of_endless_lines());
    for command in ["score --reference lines.zst --hypothesis lines.zst", "vocab build v --words lines.zst"] {
        refused_under_a_cap(
            &sandbox,
            &format!("{command} --memory 200M"),
            &["lines.zst:", "the budget is 200M", "split it"],
        );
    }
}

#[test]
fn no_compressed_file_expands_without_a_limit() {
    let sandbox = Sandbox::new();
    let text = format!("{}\n", " ".repeat(100_000)).repeat(1000);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(text.as_bytes()).unwrap();
    sandbox.write("a.gz", gzip.finish().unwrap());
    sandbox.write("a.xz", liblzma::encode_all(&text.as_bytes()[..text.len() / 10], 0).unwrap().repeat(10));
    sandbox.write("a.zst", zstd::encode_all(text.as_bytes(), 1).unwrap());
    for file in ["a.gz", "a.xz", "a.zst"] {
        for command in ["corpus add c", "counts import t", "lm import m"] {
            sandbox.fails(&format!("{command} {file}"), 1, &[&format!("{file}:"), "100 times its size", "unpack it"]);
        }
    }
}

#[test]
fn running_text_with_no_full_stop_is_cut_and_loses_no_word() {
    let sandbox = Sandbox::new();
    sandbox.write("long.txt", "魚を焼き、".repeat(80_000));
    assert!(sandbox.warnings("corpus add c long.txt --memory 50M").contains("long.txt:1: a sentence of over 1 MiB"));
    assert_eq!(sandbox.number("SELECT words FROM corpora"), 320_000.0);
    assert!(sandbox.number("SELECT max(length(CAST(text AS BLOB))) FROM sentences") <= 16384.0);
}

#[test]
fn a_book_in_one_line_is_not_taken_for_a_transcript_by_one_tag() {
    let sandbox = Sandbox::new();
    sandbox.write("book.txt", format!("{0}記号(F 1)を見る。{0}", "魚を焼きます。".repeat(40_000)));
    sandbox.text("corpus add c book.txt --memory 50M");
    assert_eq!(sandbox.number("SELECT sentences FROM corpora"), 80_001.0);
}

#[test]
fn a_sentence_that_must_stay_whole_is_refused_if_the_budget_cannot_hold_it() {
    let sandbox = Sandbox::with(&["dev"]);
    sandbox.text("lm build m --from dev");
    sandbox.write("long.txt", format!("はい\n{}\n", "魚 を 焼き 、 ".repeat(60_000)));
    for command in [
        "corpus add c long.txt --format lines",
        "corpus add c long.txt --format tokens",
        "corpus add c long.txt --format csj",
        "counts extract long.txt --format lines",
        "analyze long.txt",
        "lm score m long.txt",
    ] {
        sandbox.fails(&format!("{command} --memory 50M"), 1, &["long.txt:2: the sentence", "raise --memory"]);
    }
    assert_eq!(sandbox.json("corpus add c long.txt --format tokens --memory 400M")["sentences"], 2);
}
