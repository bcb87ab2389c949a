//! Wrong requests get a clear error and change nothing.

use crate::support::Sandbox;

#[test]
fn nothing_is_created_for_a_missing_file_or_database() {
    let sandbox = Sandbox::new();
    sandbox.fails("corpus add c nowhere.txt", 1, &["nowhere.txt", "no such file"]);
    sandbox.fails("corpus list", 1, &["no database"]);
    assert!(!sandbox.path("iikae.db").exists());
}

#[test]
fn bad_requests_are_explained_logged_and_leave_the_data_alone() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.write("empty.txt", "\n \n");
    sandbox.write("good.txt", "猫がいる。\n");
    sandbox.add("nouns", "猫。犬。");
    sandbox.text("lm build m --from set-c");
    let data = || {
        ["SELECT * FROM corpora", "SELECT * FROM ngram_counts", "SELECT name, arguments FROM _object"]
            .map(|query| sandbox.rows(query))
    };
    let before = data();
    let failures = [
        ("corpus add c empty.txt", 1, "empty"),
        ("corpus add set-c good.txt nowhere.txt", 1, "nowhere.txt"),
        ("corpus add a:b good.txt", 2, "colon"),
        ("corpus remove set-c --document good.txt", 1, "no document good.txt"),
        ("corpus remove set-c", 1, "lm m"),
        ("corpus split set-c", 1, "--documents paragraph"),
        ("vocab build v --from set-z", 1, "the names are: set-c, nouns"),
        ("vocab build v --from set-c --coverage 120", 2, "percentage"),
        ("plsa train p --from nouns", 1, "no noun that depends on a verb"),
        ("generate replace g --from set-c --plsa p", 1, "no plsa"),
        ("lm build m --from set-c --order 11", 2, "1 to 10"),
        ("lm eval m --on set-z", 1, "set-z"),
        ("experiment replacement e --frames nouns --sets set-c --test set-c", 1, "no noun"),
    ];
    for (arguments, status, phrase) in failures.iter() {
        sandbox.fails(arguments, *status, &[phrase]);
    }
    assert_eq!(data(), before);
    assert_eq!(
        sandbox.number("SELECT count(*) FROM runs WHERE status = 'failed' AND error <> ''"),
        failures.len() as f64
    );
    sandbox.fails("lm export m --output iikae.db", 1, &["the database itself"]);
    assert!(
        serde_json::from_slice::<serde_json::Value>(&sandbox.run("lm show z --json").stdout).unwrap()["error"]
            .is_string()
    );
}

#[test]
fn generating_never_overwrites_imported_text() {
    let sandbox = Sandbox::with(&["written", "set-c"]);
    sandbox.text("plsa train p --from written --topics 2");
    sandbox.fails("generate replace set-c --from written --plsa p", 1, &["imported"]);
    sandbox.fails("generate replace written --from set-c --plsa p", 1, &["itself"]);
}

#[test]
fn foreign_and_newer_files_are_refused_untouched() {
    let text = Sandbox::new();
    let foreign = Sandbox::new();
    let newer = Sandbox::with(&["set-c"]);
    text.write("iikae.db", "This is a letter, not a database, and it is long enough to have a header.\n".repeat(9));
    foreign.connect().execute_batch("PRAGMA journal_mode = WAL; CREATE TABLE notes (text)").unwrap();
    newer.connect().execute_batch("PRAGMA user_version = 999").unwrap();
    for (sandbox, phrase) in [(text, "not an iikae database"), (foreign, "another program"), (newer, "newer iikae")] {
        sandbox.write("in.txt", "猫がいる。");
        let before = std::fs::read(sandbox.path("iikae.db")).unwrap();
        sandbox.fails("corpus add c in.txt", 1, &["iikae.db", phrase]);
        sandbox.fails("status", 1, &[phrase]);
        assert!(std::fs::read(sandbox.path("iikae.db")).unwrap() == before && !sandbox.path("iikae.db-wal").exists());
    }
}

#[test]
fn sql_only_reads() {
    let sandbox = Sandbox::with(&["set-c"]);
    let writes = [
        "DROP VIEW corpora",
        "DELETE FROM _sentence",
        "WITH x AS (SELECT 1) UPDATE _corpus SET words = 0 RETURNING 1",
        "ATTACH 'other.db' AS other",
        "VACUUM INTO 'other.db'",
        "PRAGMA user_version = 7",
        "PRAGMA journal_mode = DELETE",
        "CREATE TEMP TABLE t (x)",
        "SELECT load_extension('x')",
        "SELECT 1; DELETE FROM _sentence",
    ];
    for query in writes {
        assert_eq!(sandbox.command(&["sql", query]).output().unwrap().status.code(), Some(1), "{query}");
    }
    assert!(!sandbox.path("other.db").exists());
    sandbox.text("check");
    assert_eq!(sandbox.rows("SELECT ln(exp(2)), pow(2, 3), '猫舌' REGEXP '^猫', 1 AS a, 2 AS a"), ["2.0|8.0|1|1|2"]);
}
