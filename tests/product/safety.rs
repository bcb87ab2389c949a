//! Nothing committed is lost, and nothing is left half-written.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Sandbox, demo_lines};

/// Enough distinct text that work on it takes a while.
pub fn long_text(sentences: usize, seed: u64) -> String {
    let lines = demo_lines("written");
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pick = || lines[random.usize(..lines.len())].trim_end_matches('。');
    (0..sentences).map(|number| format!("{}し、{}第{number}号。\n", pick(), pick())).collect()
}

#[test]
fn check_finds_each_kind_of_damage() {
    let sandbox = Sandbox::with(&["written", "set-a"]);
    sandbox.all(&[
        "plsa train p --from written --topics 3",
        "vocab build v --from written",
        "generate replace g --from set-a --plsa p",
        "corpus index written",
        "lm build m --from set-a",
        "lm store m",
        "check",
    ]);
    let damages = [
        ("INSERT INTO _trigram VALUES (1, 0, 3, 4, 1)", "1 wrong count(s); the n-gram"),
        ("DELETE FROM _block WHERE corpus_id = 2 AND kind = 2 AND k1 = 0", "corpus set-a"),
        ("UPDATE _block SET last3 = last3 + 1 WHERE kind = 3 AND k1 = 3", "a block of counts"),
        ("UPDATE _block SET width = 0 WHERE id = 1", "a block of counts"),
        ("DELETE FROM _posting WHERE lexeme_id = 1", "its index differs"),
        ("UPDATE _pair SET verb_index = verb_index + 1 WHERE noun_index = 0", "its index differs"),
        ("DELETE FROM _indexed", "an index remains"),
        ("UPDATE _lm_ngram SET probability = probability - 1 WHERE w1 = 5", "its stored n-grams"),
        ("INSERT INTO _frame VALUES (1, 1, 2, 2, 1)", "the case frame \"<unk> を <unk>\""),
        ("UPDATE _unigram SET count = count - 1 WHERE corpus_id = 5", "corpus g"),
        ("UPDATE _variant SET pseudo_count = pseudo_count + 1 WHERE rank = 1", "do not sum to 1"),
        ("UPDATE _sentence SET lexemes = '[999999]' WHERE id = 1", "corpus written"),
        ("UPDATE _lexeme SET lemma = '偽' WHERE id = 1", "morpheme"),
        ("UPDATE _plsa_term SET topics = '[[0, 0.5]]' WHERE word = '野菜'", "plsa p"),
        (
            "PRAGMA foreign_keys = OFF; UPDATE _origin SET source_id = 99999 WHERE source_id = (SELECT max(source_id) FROM _origin)",
            "source sentences do not exist",
        ),
        ("UPDATE _undo SET steps = substr(steps, 1, 20) WHERE id = 1", "the history of run 1"),
        ("DELETE FROM _vocabulary_word WHERE rank = 1", "vocab v"),
        ("PRAGMA foreign_keys = OFF; DELETE FROM _document WHERE id = 1", "missing row of _document"),
    ];
    for (index, (damage, phrase)) in damages.iter().enumerate() {
        sandbox.text(&format!("backup {index}.db"));
        rusqlite::Connection::open(sandbox.path(&format!("{index}.db"))).unwrap().execute_batch(damage).unwrap();
        let output = sandbox.run(&format!("check --db {index}.db"));
        assert!(
            output.status.code() == Some(1) && String::from_utf8_lossy(&output.stdout).contains(phrase),
            "{damage}: {output:?}"
        );
    }
    sandbox.fails("backup 0.db", 1, &["exists"]);
}

#[test]
fn readers_go_on_during_a_write_and_a_second_writer_waits() {
    let sandbox = Sandbox::with(&["set-c"]);
    let writer = sandbox.connect();
    writer.execute_batch("BEGIN IMMEDIATE; DELETE FROM _sentence").unwrap();
    assert_eq!(sandbox.number("SELECT count(*) FROM sentences"), 40.0);
    sandbox.all(&["backup copy.db", "check --db copy.db"]);

    let mut second = sandbox
        .command(&["vocab", "build", "v", "--from", "set-c"])
        .stderr(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut message = String::new();
    BufReader::new(second.stderr.take().unwrap()).read_line(&mut message).unwrap();
    assert!(message.contains("waiting"), "{message}");
    writer.execute_batch("ROLLBACK").unwrap();
    assert!(second.wait().unwrap().success());
}

/// A limit on file size fails writes as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_finds_no_room_changes_nothing() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.write("big.txt", long_text(6000, 1));
    let script = format!(
        "trap '' XFSZ; ulimit -f 1000; exec '{}' corpus add set-c big.txt --db iikae.db",
        env!("CARGO_BIN_EXE_iikae")
    );
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(sandbox.path("")).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("disk"), "{output:?}");
    sandbox.text("check");
    assert_eq!(sandbox.number("SELECT sentences FROM corpora"), 40.0);
}

/// On macOS, on Windows and on NFS, a lock on a whole file also shuts out SQLite's locks on parts of it.
#[cfg(target_os = "linux")]
#[test]
fn copies_are_made_where_the_two_kinds_of_lock_conflict() {
    const FLOCK_AS_RECORD_LOCK: &str = "#define _GNU_SOURCE
        #include <fcntl.h>
        int flock(int file, int how) {
            struct flock whole = {.l_type = how & LOCK_UN ? F_UNLCK : how & LOCK_EX ? F_WRLCK : F_RDLCK};
            return fcntl(file, how & LOCK_NB ? F_OFD_SETLK : F_OFD_SETLKW, &whole);
        }";
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.write("flock.c", FLOCK_AS_RECORD_LOCK);
    let mut compiler = std::process::Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o", "flock.so", "flock.c"]).current_dir(sandbox.path(""));
    crate::support::succeeded(compiler.output().unwrap());
    sandbox.write("big.txt", long_text(3000, 1));
    for command in ["backup a.db", "restore 1 --output b.db", "replay 1", "corpus add big big.txt --memory 1M"] {
        let mut command = sandbox.command(&command.split(' ').collect::<Vec<_>>());
        let mut process = command.env("LD_PRELOAD", sandbox.path("flock.so")).stdout(Stdio::null()).spawn().unwrap();
        let deadline = std::time::Instant::now() + std::time::Duration::from_secs(120);
        while process.try_wait().unwrap().is_none() && std::time::Instant::now() < deadline {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        process.kill().unwrap();
        assert!(process.wait().unwrap().success(), "{command:?}");
    }
    sandbox.all(&["check --db a.db", "check --db b.db"]);
}
