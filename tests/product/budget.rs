//! Work within a memory budget gives the results of work without one. The budgets here are so small that a few
//! hundred sentences go to disk, and an import is committed in many pieces.

use crate::safety::long_text;
use crate::support::{
    Sandbox, all_views, assert_same_lines, assert_same_text, assert_same_views, demo_text, succeeded,
};

const TINY: &str = "--memory 64K";

/// All that SQL shows but the log, whose times differ.
fn data(sandbox: &Sandbox, database: &str) -> Vec<String> {
    let mut views = all_views(&sandbox.path(database));
    views.retain(|name, _| !["runs", "corpus_history"].contains(&name.as_str()));
    views.into_iter().flat_map(|(name, rows)| rows.into_iter().map(move |row| format!("{name}: {row}"))).collect()
}

#[test]
fn an_import_in_pieces_stores_what_an_import_at_once_does() {
    let sandbox = Sandbox::new();
    // Repeated sentences must be told apart, also beyond those that memory holds.
    sandbox.write("texts/a.txt", long_text(500, 1).repeat(2));
    sandbox.write("texts/b.txt", demo_text("set-a"));
    sandbox.write("later.txt", long_text(300, 2));
    for command in [
        "corpus add text texts --documents paragraph",
        "corpus add text later.txt",
        "counts export text --output counts --frames",
        "counts import table counts",
        "compact",
        "check",
    ] {
        sandbox.text(command);
        sandbox.text(&format!("{command} --db small.db {TINY}"));
    }
    assert_same_lines(&data(&sandbox, "small.db"), &data(&sandbox, "iikae.db"));
    let log = |database: &str| {
        let query = "SELECT id, rows_changed, outputs FROM runs";
        succeeded(sandbox.command(&["sql", "--csv", "--db", database, query]).output().unwrap())
    };
    assert_eq!(log("small.db"), log("iikae.db"));

    sandbox.all(&["restore 1 --db small.db --output small-1.db", "restore 1 --output 1.db", "check --db small-1.db"]);
    assert_same_lines(&data(&sandbox, "small-1.db"), &data(&sandbox, "1.db"));
}

#[test]
fn every_kind_of_source_gives_the_same_arpa_file_on_disk() {
    let sandbox = Sandbox::with(&["written", "set-a", "fillers-train", "test"]);
    sandbox.all(&[
        "plsa train p --from written --topics 4",
        "generate replace replaced --from set-a --plsa p",
        "generate neighbours near --from set-a --learn-from written --breadth 3",
        "fillers train f --from fillers-train",
        "generate fillers drawn --from set-a --model f --samples 3",
        "counts export written --output counts",
        "counts import table counts",
        "vocab build v --from written --size 150",
    ]);
    for recipe in [
        "written",
        "written --order 1",
        "written --order 7 --vocab v --cutoff 0,0,1",
        "set-a replaced:0.5 --generated whole --smoothing witten-bell",
        "set-a near drawn --order 4 --extra-discount 0.2 --cutoff 0,0,0.05",
        "table:2 set-a --vocab v --smoothing katz",
        "set-a --cutoff 0,0,1000",
    ] {
        sandbox.text(&format!("lm build m --from {recipe}"));
        for direction in ["", " --reverse"] {
            let export = format!("lm export m --output -{direction}");
            let [in_memory, on_disk] = [&export, &format!("{export} {TINY}")].map(|command| sandbox.text(command));
            assert_same_text(&on_disk, &in_memory);
        }
    }
    sandbox.text(&format!("check {TINY}"));

    sandbox.text("lm build m --from written set-a replaced --order 5");
    let evaluation =
        |options: &str| sandbox.json(&format!("lm eval m --on test --per-word{options}"))["sentence_scores"].take();
    assert_eq!(evaluation(" --memory 1M"), evaluation(""));
    sandbox.text("lm store m");
    let stored = sandbox.rows("SELECT * FROM lm_ngrams");
    sandbox.text(&format!("lm store m {TINY}"));
    assert_same_lines(&sandbox.rows("SELECT * FROM lm_ngrams"), &stored);
}

#[test]
fn a_step_that_cannot_work_on_disk_says_what_it_needs() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev"]);
    sandbox.all(&["lm build a --from set-a", "lm build w --from written", "lm export w --output w.arpa"]);
    let before = sandbox.rows("SELECT kind, name FROM _object");
    for command in [
        "lm auto best --from set-a --background written --tune-on dev",
        "lm mix m --of a w --tune-on dev",
        "lm build pruned --from written --prune-to 500",
        "lm import imported w.arpa",
        "plsa train p --from written",
        "neighbours train n --from written",
        "network train n --from written",
        "experiment vocabulary e --from written --test dev",
    ] {
        sandbox.fails(&format!("{command} {TINY}"), 1, &["needs about", "the budget is 64K", "--memory"]);
    }
    assert_eq!(sandbox.rows("SELECT kind, name FROM _object"), before);
    sandbox.fails("status --memory 400", 2, &["a unit"]);
    sandbox.fails("status --temp-dir nowhere", 1, &["--temp-dir", "nowhere"]);
}

#[test]
fn an_import_that_fails_after_some_pieces_leaves_nothing() {
    let sandbox = Sandbox::with(&["set-c"]);
    let words = || sandbox.rows("SELECT (SELECT count(*) FROM _word), (SELECT count(*) FROM _sentence)");
    let before = (data(&sandbox, "iikae.db"), words());
    sandbox.write("texts/a.txt", long_text(20_000, 1));
    sandbox.write("texts/b.jsonl", "{\"text\": \"猫がいる。\"}\n{\"text\": ");
    for corpus in ["set-c", "new"] {
        sandbox.fails(&format!("corpus add {corpus} texts --memory 1M"), 1, &["b.jsonl"]);
        assert_same_lines(&data(&sandbox, "iikae.db"), &before.0);
        assert_eq!(words(), before.1);
    }
    assert_eq!(sandbox.rows("SELECT id, status FROM runs"), ["1|ok", "2|failed", "3|failed"]);
    assert!(
        sandbox.number("SELECT seq FROM sqlite_sequence WHERE name = '_sentence'") > 1000.0,
        "no piece was committed"
    );
    sandbox.text("check");
}

#[cfg(unix)]
mod interrupted {
    use std::io::{BufRead, BufReader};
    use std::process::{Child, Stdio};

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;

    /// Starts a large import, and stops it once it has committed a piece.
    fn stopped_import(sandbox: &Sandbox, corpus: &str) -> Child {
        std::fs::create_dir_all(sandbox.path("temp")).unwrap();
        sandbox.write("big.txt", long_text(10_000, 1));
        let text = std::fs::File::open(sandbox.path("big.txt")).unwrap();
        let mut import = sandbox.command(&["corpus", "add", corpus, "-", "--memory", "1M", "--temp-dir", "temp"]);
        let mut import = import.stdin(text).stdout(Stdio::null()).spawn().unwrap();
        let watcher = sandbox.connect();
        while !watcher.query_row("SELECT count(*) > 0 FROM _unfinished", [], |row| row.get::<_, bool>(0)).unwrap() {
            assert!(import.try_wait().unwrap().is_none(), "it ended without a piece");
        }
        kill_process(Pid::from_child(&import), Signal::STOP).unwrap();
        import
    }

    fn names_in(sandbox: &Sandbox, folder: &str) -> Vec<String> {
        sandbox
            .path(folder)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect()
    }

    #[test]
    fn readers_see_no_piece_and_writers_wait_for_the_last() {
        let sandbox = Sandbox::with(&["set-c"]);
        let before = all_views(&sandbox.path("iikae.db"));
        let mut import = stopped_import(&sandbox, "set-c");
        assert_same_views(&all_views(&sandbox.path("iikae.db")), &before);
        sandbox.all(&["check", "backup copy.db", "vocab build v --from set-c --db copy.db", "check --db copy.db"]);

        let mut writer = sandbox.command(&["corpus", "index", "set-c"]);
        let mut writer = writer.stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let mut message = String::new();
        BufReader::new(writer.stderr.as_mut().unwrap()).read_line(&mut message).unwrap();
        assert!(message.contains("waiting"), "{message}");
        kill_process(Pid::from_child(&import), Signal::CONT).unwrap();
        assert!(import.wait().unwrap().success() && writer.wait().unwrap().success());
        assert_eq!(sandbox.rows("SELECT command FROM runs"), ["corpus add", "corpus add", "corpus index"]);
        assert_eq!(sandbox.number("SELECT sentences FROM corpora"), 10_040.0);
        sandbox.text("check");
    }

    #[test]
    fn what_a_killed_import_left_is_unseen_and_then_removed() {
        for corpus in ["set-c", "new"] {
            let sandbox = Sandbox::with(&["set-c"]);
            let before = all_views(&sandbox.path("iikae.db"));
            let mut import = stopped_import(&sandbox, corpus);
            import.kill().and_then(|()| import.wait()).unwrap();
            assert_eq!(names_in(&sandbox, "temp").len(), 1, "its copy of standard input");

            sandbox.all(&["check --temp-dir temp", "restore 1 --output 1.db", "check --db 1.db"]);
            assert_same_views(&all_views(&sandbox.path("iikae.db")), &before);
            assert_eq!(names_in(&sandbox, "temp"), [""; 0]);
            sandbox.all(&["corpus index set-c", "check"]);
            assert_eq!(sandbox.rows("SELECT (SELECT count(*) FROM _sentence), (SELECT max(id) FROM runs)"), ["40|2"]);
            assert!(!sandbox.path("iikae.db-lock").exists());
        }
    }

    /// A limit on file size fails writes as a full disk does.
    #[test]
    fn temporary_files_that_find_no_room_leave_the_old_output() {
        let sandbox = Sandbox::new();
        sandbox.add("text", &long_text(6000, 1));
        sandbox.write("m.arpa", "old");
        sandbox.text("lm build m --from text");
        let binary = env!("CARGO_BIN_EXE_iikae");
        let script = format!("trap '' XFSZ; ulimit -f 128; exec '{binary}' lm export m -o m.arpa --db iikae.db {TINY}");
        let output =
            std::process::Command::new("sh").args(["-c", &script]).current_dir(sandbox.path("")).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("--temp-dir"), "{output:?}");
        assert_eq!((output.status.code(), sandbox.read("m.arpa")), (Some(1), "old".to_owned()));
    }
}
