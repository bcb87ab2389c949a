//! Nothing committed is lost, and nothing is left half-written.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Instant;

use crate::support::{Sandbox, demo_lines, fixture};

/// Enough distinct text that work on it takes a while.
pub fn long_text(sentences: usize, seed: u64) -> String {
    let (lines, mut random) = (demo_lines("written"), fastrand::Rng::with_seed(seed));
    let mut pick = || lines[random.usize(..lines.len())].trim_end_matches('。');
    (0..sentences).map(|number| format!("{}し、{}第{number}号。\n", pick(), pick())).collect()
}

/// Set IIKAE_KILLS for a longer run.
#[test]
fn a_kill_at_any_moment_leaves_the_old_state_or_the_new() {
    let kills: usize = std::env::var("IIKAE_KILLS").map_or(12, |kills| kills.parse().unwrap());
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    sandbox.write("a.txt", long_text(3000, 1));
    sandbox.write("b.txt", long_text(3000, 2));
    sandbox.add("c", "母が野菜を切る。");
    let state = || sandbox.rows("SELECT name, fingerprint FROM _object");
    let restore = |name: &str| {
        ["iikae.db-wal", "iikae.db-shm"].iter().for_each(|log| drop(std::fs::remove_file(sandbox.path(log))));
        std::fs::copy(sandbox.path(name), sandbox.path("iikae.db")).unwrap();
    };
    let commands = [
        "corpus add c a.txt",
        "plsa train p --from c",
        "generate replace g --from c --plsa p",
        "corpus add c b.txt",
        "update",
    ];
    for (index, command) in commands.iter().enumerate() {
        sandbox.text(&format!("backup before-{index}.db"));
        let (before, started) = (state(), Instant::now());
        sandbox.text(command);
        let (duration, after) = (started.elapsed(), state());
        sandbox.text(&format!("backup after-{index}.db"));
        for _ in 0..kills.div_ceil(commands.len()) {
            restore(&format!("before-{index}.db"));
            let mut child =
                sandbox.command(&command.split(' ').collect::<Vec<_>>()).stdout(Stdio::null()).spawn().unwrap();
            std::thread::sleep(duration.mul_f64(random.f64()));
            child.kill().and_then(|()| child.wait()).unwrap();
            sandbox.text("check");
            assert!([&before, &after].contains(&&state()), "{command}");
        }
        restore(&format!("after-{index}.db"));
    }
}

#[test]
fn check_finds_each_kind_of_damage() {
    let sandbox = Sandbox::with(&["written", "set-a"]);
    sandbox.all(&[
        "plsa train p --from written --topics 3",
        "vocab build v --from written",
        "generate replace g --from set-a --plsa p",
        "check",
    ]);
    let damages = [
        (
            "UPDATE _trigram SET count = count + 1 WHERE (corpus_id, w1, w2, w3) = (SELECT corpus_id, w1, w2, w3 FROM _trigram)",
            "1 wrong count(s); the n-gram",
        ),
        ("DELETE FROM _bigram WHERE corpus_id = 2 AND w1 = 0", "corpus set-a"),
        ("INSERT INTO _frame VALUES (1, 1, 2, 2, 1)", "the case frame \"<unk> を <unk>\""),
        ("UPDATE _unigram SET count = count - 1 WHERE corpus_id = 5", "corpus g"),
        ("UPDATE _variant SET pseudo_count = pseudo_count + 1 WHERE rank = 1", "do not sum to 1"),
        ("UPDATE _sentence SET lexemes = '[999999]' WHERE id = 1", "corpus written"),
        ("UPDATE _lexeme SET lemma = '偽' WHERE id = 1", "morpheme"),
        ("UPDATE _plsa_term SET topics = '[[0, 0.5]]' WHERE word = '野菜'", "plsa p"),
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

#[cfg(unix)]
#[test]
fn a_read_only_database_can_be_read_but_not_written() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    let sandbox = Sandbox::with(&["set-c"]);
    // Permissions do not bind root, and another user may not reach the build folder.
    std::fs::copy(env!("CARGO_BIN_EXE_iikae"), sandbox.path("iikae")).unwrap();
    let permit = |name, mode| std::fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode)).unwrap();
    let run = |arguments: &str| loop {
        let mut command = std::process::Command::new(sandbox.path("iikae"));
        if sandbox.path("").metadata().unwrap().uid() == 0 {
            command.uid(65534);
        }
        match command.args(arguments.split(' ')).current_dir(sandbox.path("")).env_remove("IIKAE_DB").output() {
            // Another test's child may still hold the copy open from between its fork and its exec.
            Err(error) if error.kind() == std::io::ErrorKind::ExecutableFileBusy => std::thread::yield_now(),
            output => break output.unwrap(),
        }
    };
    permit("iikae.db", 0o444);
    permit("", 0o555);
    let (read, write) = (run("check"), run("vocab build v --from set-c"));
    permit("", 0o755);
    assert!(read.status.success(), "{read:?}");
    assert!(
        write.status.code() == Some(1) && String::from_utf8_lossy(&write.stderr).contains("read-only"),
        "{write:?}"
    );
}

/// One database of each released format is kept, and must stay whole and usable.
#[test]
fn databases_of_every_format_open_whole() {
    let files: Vec<_> = std::fs::read_dir(fixture("databases")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let sandbox = Sandbox::new();
        let mut database = flate2::read::GzDecoder::new(std::fs::File::open(&file).unwrap());
        std::io::copy(&mut database, &mut std::fs::File::create(sandbox.path("iikae.db")).unwrap()).unwrap();
        sandbox.text("check");
        assert_eq!(sandbox.rows("SELECT sentences FROM corpora WHERE name = 'set-c'"), ["40"]);
        for run in sandbox
            .rows("SELECT id FROM runs WHERE command IN ('vocab build', 'plsa train', 'generate replace', 'lm eval')")
        {
            assert_eq!(sandbox.json(&format!("replay {run}"))["verdict"], "agrees");
        }
        sandbox.add("set-c", "母が野菜を切る。");
        sandbox.all(&["update", "check"]);
    }
}
