//! A project as a file: exported, edited, and built in another folder.

use serde_json::{Value, json};

use crate::docs::code_blocks;
use crate::every_command::{COMMANDS, project};
use crate::support::{Sandbox, assert_same_lines, demo_text, first_lines};

/// Another folder with the same files, but no database.
fn handed_over(original: &Sandbox) -> Sandbox {
    let copy = Sandbox::new();
    for entry in walkdir::WalkDir::new(original.path("")).into_iter().map(Result::unwrap) {
        let name = entry.path().strip_prefix(original.path("")).unwrap().to_str().unwrap();
        if entry.file_type().is_file() && !name.contains(".db") {
            copy.write(name, std::fs::read(entry.path()).unwrap());
        }
    }
    copy
}

fn commands_of(built: &Value) -> Vec<&str> {
    built["steps"].as_array().unwrap().iter().map(|step| step["command_line"].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_nothing_to_do(sandbox: &Sandbox) {
    let runs = sandbox.number("SELECT count(*) FROM runs");
    let built = sandbox.json("project build");
    assert_eq!([&built["steps"], &built["updated"]], [&json!([]); 2]);
    assert_eq!(sandbox.number("SELECT count(*) FROM runs"), runs);
}

fn edit(sandbox: &Sandbox, old: &str, new: &str) {
    let text = sandbox.read("iikae.toml");
    assert!(text.contains(old), "{text}");
    sandbox.write("iikae.toml", text.replace(old, new));
}

const FINGERPRINTS: &str =
    "SELECT kind, name, fingerprint FROM _object WHERE kind NOT IN ('alignment', 'corrections') ORDER BY kind, name";

#[test]
fn every_command_is_exported_and_built_elsewhere_with_the_same_results() {
    let original = project(|_| {});
    let changes_text = |command: &&&str| {
        ["corpus add talks more", "corpus remove", "update", "project", "plsa remove", "backup", "restore", "compact"]
            .iter()
            .any(|start| command.starts_with(start))
    };
    for command in COMMANDS.iter().filter(|command| !changes_text(command)) {
        original.text(command);
    }
    assert_eq!(original.warnings("project export --replace"), "");
    assert_nothing_to_do(&original);

    let copy = handed_over(&original);
    assert!(!copy.warnings("project build").contains("differ from those that were exported"));
    assert_same_lines(&copy.rows(FINGERPRINTS), &original.rows(FINGERPRINTS));
    for figures in ["perplexity FROM perplexity_report", "perplexity FROM evaluations", "count(*) FROM lm_ngrams"] {
        assert_same_lines(&copy.rows(&format!("SELECT {figures}")), &original.rows(&format!("SELECT {figures}")));
    }
    assert_nothing_to_do(&copy);
    let sorted = |text: String| {
        let mut steps: Vec<String> = text.split("\n\n").map(|step| step.trim().to_owned()).collect();
        steps.sort();
        steps
    };
    assert_same_lines(&sorted(copy.text("project export -o -")), &sorted(original.read("iikae.toml")));
}

fn small_project() -> Sandbox {
    let sandbox = Sandbox::with(&["written", "test"]);
    for (index, talk) in first_lines("set-a", 60).chunks(20).enumerate() {
        sandbox.write(&format!("talks/{index}.txt"), talk.join("\n"));
    }
    sandbox.write("words.txt", "猫\n");
    sandbox.all(&[
        "corpus add talks talks",
        "vocab build v --from written talks --words words.txt",
        "generate spoken said --from written",
        "plsa train p --from said --topics 8",
        "generate replace g --from talks --plsa p",
        "lm build m --from talks g --vocab v --order 2",
        "lm eval m --on test",
        "project export",
    ]);
    sandbox
}

#[test]
fn the_file_has_relative_paths_and_only_what_differs_from_the_defaults() {
    let sandbox = small_project();
    let text = sandbox.read("iikae.toml");
    for step in [
        "command = \"corpus add\"\nname = \"talks\"\npaths = [\"talks\"]\npins = { edition = ",
        "command = \"plsa train\"\nname = \"p\"\nfrom = [\"said\"]\ntopics = 8\nseed = 1\npins = { fingerprint = ",
        "command = \"lm build\"\nname = \"m\"\nfrom = [\"talks\", \"g\"]\nvocab = \"v\"\norder = 2\npins",
    ] {
        assert!(text.contains(step), "{text}");
    }
    sandbox.write("recipes/README", "");
    sandbox.text("project export -o recipes/a.toml");
    assert!(sandbox.read("recipes/a.toml").contains("words = \"../words.txt\""));
    assert_eq!(sandbox.json("project build recipes/a.toml")["steps"], json!([]));

    sandbox.write("iikae.toml", text + "# mine\n");
    sandbox.fails("project export", 1, &["iikae.toml exists and differs", "--replace"]);
}

#[test]
fn a_changed_file_is_added_and_followed_as_update_would() {
    let [built, by_hand] = [small_project(), small_project()];
    for sandbox in [&built, &by_hand] {
        sandbox.write("talks/1.txt", sandbox.read("talks/1.txt") + "\n母が魚を焼きました。\n");
    }
    by_hand.all(&["corpus add talks talks", "update"]);
    let before = std::fs::read(built.path("iikae.db")).unwrap();
    let foreseen = built.json("project build --dry-run");
    assert_eq!(std::fs::read(built.path("iikae.db")).unwrap(), before);

    let done = built.json("project build");
    for report in [&foreseen, &done] {
        assert_eq!(commands_of(report), ["iikae corpus add talks talks"]);
        assert_eq!(report["steps"][0]["reason"], "talks/1.txt is changed");
        assert_eq!(report["updated"], json!(["corpus g", "evaluation m on test"]));
    }
    assert_same_lines(&built.rows(FINGERPRINTS), &by_hand.rows(FINGERPRINTS));
    assert_nothing_to_do(&built);
    assert!(built.json("project build --retrain")["updated"].to_string().contains("vocab v"));
}

#[test]
fn an_edited_step_is_taken_again_with_all_that_learned_from_it() {
    let sandbox = small_project();
    sandbox.write("written.txt", demo_text("written") + "母が3匹の魚を焼いた。\n");
    sandbox.text("project build --retrain");
    edit(&sandbox, "name = \"said\"\n", "name = \"said\"\nnumbers = \"digits\"\n");
    sandbox.write("words.txt", "猫\n犬\n");
    let built = sandbox.json("project build");
    let names: Vec<&str> = commands_of(&built).iter().map(|line| line.split(' ').nth(3).unwrap()).collect();
    assert_eq!(names, ["v", "said", "p"]);
    assert_nothing_to_do(&sandbox);

    let fresh = handed_over(&sandbox);
    assert!(fresh.warnings("project build").contains("beginning with corpus written at iikae.toml:5"));
    assert_same_lines(&sandbox.rows(FINGERPRINTS), &fresh.rows(FINGERPRINTS));
}

#[test]
fn nothing_is_removed_unasked() {
    let sandbox = small_project();
    sandbox.text("lm build extra --from written");
    std::fs::remove_file(sandbox.path("talks/2.txt")).unwrap();
    let before = sandbox.rows(FINGERPRINTS);
    let kept = sandbox.text("project build");
    assert!(kept.contains("lm extra (`iikae lm remove extra`)") && kept.contains("talks/2.txt"), "{kept}");
    assert_eq!(sandbox.rows(FINGERPRINTS), before);

    edit(&sandbox, "paths = [\"talks\"]", "paths = [\"talks\"]\nsync = true");
    sandbox.text("project build");
    assert_eq!(sandbox.number("SELECT documents FROM corpora WHERE name = 'talks'"), 2.0);
    assert_nothing_to_do(&sandbox);
}

#[test]
fn a_project_that_was_copied_with_its_database_uses_its_own_files() {
    let original = small_project();
    let copy = handed_over(&original);
    std::fs::copy(original.path("iikae.db"), copy.path("iikae.db")).unwrap();
    assert_eq!(copy.text("project export -o -"), original.read("iikae.toml"));
    let built = copy.json("project build");
    assert!(commands_of(&built).iter().all(|line| line.starts_with("iikae corpus add")), "{built}");
    assert_eq!(copy.rows(FINGERPRINTS), original.rows(FINGERPRINTS));
    assert_nothing_to_do(&copy);
}

#[test]
fn a_corpus_is_exported_as_its_present_files_each_read_as_it_was() {
    let sandbox = Sandbox::new();
    for name in ["a", "b", "c"] {
        sandbox.write(&format!("talks/{name}.txt"), format!("{name}の話です。\n\n言換器を作る。\n"));
    }
    sandbox.write("table.csv", "one,two\n猫がいる。,犬がいる。\n");
    sandbox.write("dictionary.csv", "言換器,いいかえき\n");
    sandbox.all(&[
        "corpus add c talks --documents paragraph --user-dict dictionary.csv",
        "corpus add c table.csv --field two",
        "corpus remove c --document talks/b.txt",
    ]);
    assert_eq!(sandbox.warnings("project export"), "");
    let copy = handed_over(&sandbox);
    copy.text("project build");
    assert_eq!(copy.text("corpus export c"), sandbox.text("corpus export c"));
    assert_eq!(copy.number("SELECT documents FROM corpora"), 5.0);

    sandbox.text("corpus remove c --document talks/a.txt#1");
    sandbox.write("table.csv", "one,two\n");
    let warnings = sandbox.warnings("project export --replace");
    assert!(warnings.contains("a.txt, have had documents removed") && warnings.contains("table.csv, have changed"));
    assert!(sandbox.read("iikae.toml").contains("# Note: 1 text(s) of corpus c"));
}

#[test]
fn batches_of_counts_are_added_once_and_a_changed_one_makes_the_table_anew() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tsv", "猫\t1\n");
    sandbox.write("b.tsv", "猫\t2\n");
    sandbox.all(&["counts import t a.tsv", "counts add t b.tsv", "project export"]);
    assert_nothing_to_do(&sandbox);
    sandbox.write("b.tsv", "猫\t5\n");
    assert_eq!(commands_of(&sandbox.json("project build")).len(), 2);
    assert_eq!(sandbox.number("SELECT count FROM ngrams"), 6.0);
    assert_nothing_to_do(&sandbox);

    sandbox.write("c.tsv", "猫\t10\n");
    sandbox.text("counts add t c.tsv");
    sandbox.write("a.tsv", "猫\t3\n");
    sandbox.fails("project build", 1, &["iikae.toml:5", "would lose the batch that run 5"]);
}

#[test]
fn a_mistake_names_its_line_and_leaves_no_database() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "猫がいる。\n");
    let start = "[[step]]\ncommand = 'corpus add'\nname = 'a'\npaths = ['a.txt']\n\n[[step]]\n";
    for (rest, line, phrase) in [
        ("command = 'lm biuld'", 7, "choose one of: lm build"),
        ("name = 'm'", 6, "needs its command"),
        ("command = 'lm build'\nfrom = 'a'", 6, "needs name"),
        ("command = 'lm build'\nname = 'm'", 6, "--from"),
        ("command = 'lm build'\nname = 'm'\nfrom = 'a'\nodrer = 2", 10, "has no option odrer"),
        ("command = 'lm build'\nname = 'm'\nfrom = 'a'\norder = 'two'", 10, "invalid value 'two'"),
        ("command = 'lm build'\nname = 'm'\nfrom = 'a'\norder = [2, 3]", 10, "takes one number"),
        ("command = 'lm build'\nname = m", 8, "must be TOML"),
        ("command = 'corpus add'\nname = 'b'\npaths = ['gone.txt']", 9, "gone.txt"),
        ("command = 'corpus add'\nname = 'b'\npaths = ['-']", 6, "standard input"),
        ("command = 'corpus add'\nname = 'b'\npaths = 'a.txt'\nsync = 'yes'", 10, "true or false"),
        ("command = 'corpus add'\nname = 'b'\npaths = 'a.txt'\npins = { edition = 'tenth' }", 10, "upgrade"),
        ("command = 'generate spoken'\nname = 'a'\nfrom = 'a'", 8, "line 1 makes corpus a too"),
    ] {
        sandbox.write("iikae.toml", format!("{start}{rest}\n"));
        sandbox.fails("project build", 1, &[&format!("iikae.toml:{line}: "), phrase]);
        assert!(!sandbox.path("iikae.db").exists(), "{rest}");
    }
    sandbox.write("iikae.toml", format!("{start}command = 'lm build'\nname = 'm'\nfrom = ['a', 'b:2']\n"));
    sandbox.fails("project build --dry-run", 1, &["iikae.toml:9: no earlier step makes \"b\""]);
    sandbox.write("iikae.toml", format!("{start}command = 'corpus split'\nname = 'a'\n"));
    sandbox.fails("project build", 1, &["iikae.toml:6: ", "too few to split"]);
    assert_eq!(sandbox.rows("SELECT name FROM corpora"), ["a"]);
}

#[test]
fn the_manuals_file_builds_also_as_windows_saves_it() {
    let sandbox = Sandbox::new();
    sandbox.write("transcripts/a.txt", first_lines("set-a", 40).join("\n\n"));
    let text =
        code_blocks("docs/project.md", "toml").concat() + "\n[[step]]\ncommand = 'lm bundle'\nname = 'trigram'\n";
    sandbox.write("iikae.toml", format!("\u{FEFF}{text}for = 'kaldi'\noutput = 'out'\n").replace('\n', "\r\n"));
    assert_eq!(commands_of(&sandbox.json("project build --dry-run")).len(), 5);
    assert!(!sandbox.path("iikae.db").exists());
    sandbox.text("project build");
    assert_eq!(sandbox.rows("SELECT model, test_corpus FROM evaluations"), ["trigram|talks-test"]);
    assert_nothing_to_do(&sandbox);
    std::fs::remove_dir_all(sandbox.path("out")).unwrap();
    assert_eq!(commands_of(&sandbox.json("project build")), ["iikae lm bundle trigram --for kaldi --output out"]);
}

/// Their recipes lack today's options, and mean something else by that than today's defaults.
#[test]
fn the_recipes_of_released_formats_can_all_be_written_as_steps() {
    for name in ["format-2-every-command.db.gz", "format-7-every-command.db.gz"] {
        let exported = crate::releases::unpacked(name);
        let warnings = exported.warnings("project export");
        assert!(!warnings.contains("no flag can give"), "{name}: {warnings}");
        assert!(exported.read("iikae.toml").contains("command = \"experiment replacement\""));
    }
}
