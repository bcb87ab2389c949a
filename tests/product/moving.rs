//! Files are known again wherever they go, and read as they were before.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, demo_lines, succeeded};

/// Three files of five sentences in `old/talks`, with a database in `old`.
fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    for (index, talk) in demo_lines("written")[..15].chunks(5).enumerate() {
        sandbox.write(&format!("old/talks/{index}.txt"), talk.join("\n"));
    }
    sandbox.all(&["corpus add c old/talks --db old/iikae.db", "generate strip-fillers s --from c --db old/iikae.db"]);
    sandbox
}

fn statuses(added: &Value) -> Vec<&str> {
    added["files"].as_array().unwrap().iter().map(|file| file["status"].as_str().unwrap()).collect()
}

#[test]
fn a_moved_or_copied_project_doubles_nothing_and_stays_current() {
    let sandbox = project();
    fs::rename(sandbox.path("old"), sandbox.path("new")).unwrap();
    let added = sandbox.json("corpus add c new/talks --db new/iikae.db");
    assert_eq!((statuses(&added), &added["sentences"], &added["warnings"]), (vec!["moved"; 3], &json!(15), &json!([])));
    assert_eq!(sandbox.json("status --db new/iikae.db")["stale"], json!([]));

    for name in ["iikae.db", "talks/0.txt", "talks/1.txt", "talks/2.txt"] {
        sandbox.write(&format!("copy/{name}"), fs::read(sandbox.path(&format!("new/{name}"))).unwrap());
    }
    sandbox.write("copy/talks/0.txt", sandbox.read("copy/talks/0.txt") + "\n猫がいる。");
    assert_eq!(sandbox.json("corpus remove c --document copy/talks/2.txt --db copy/iikae.db")["sentences"], 10);
    let added = sandbox.json("corpus add c copy/talks --db copy/iikae.db");
    assert_eq!((statuses(&added), &added["sentences"]), (vec!["changed", "moved", "added"], &json!(16)));
}

#[test]
fn a_folder_that_moves_without_the_database_is_followed() {
    let sandbox = project();
    fs::rename(sandbox.path("old/talks"), sandbox.path("elsewhere")).unwrap();
    sandbox.write("elsewhere/0.txt", "猫がいる。");
    fs::remove_file(sandbox.path("elsewhere/2.txt")).unwrap();
    let added = sandbox.json("corpus add c elsewhere --sync --db old/iikae.db");
    assert_eq!((statuses(&added), &added["sentences"]), (vec!["changed", "moved", "removed"], &json!(6)));
}

#[test]
fn a_project_from_windows_or_macos_is_known() {
    let sandbox = Sandbox::new();
    sandbox.write("talks/が.txt", "猫がいる。\r\n犬もいる。\r\n");
    sandbox.text("corpus add c talks");
    sandbox.connect().execute("UPDATE _file SET path = ?", [r"\\?\C:\project\talks\が.txt"]).unwrap();
    fs::remove_file(sandbox.path("talks/が.txt")).unwrap();
    sandbox.write("talks/か\u{3099}.txt", "猫がいる。\n犬もいる。\n");
    let added = sandbox.json("corpus add c talks");
    assert_eq!(
        (&added["sentences"], &added["sentences_added"], &added["warnings"]),
        (&json!(2), &json!(0), &json!([]))
    );
}

#[test]
fn renamed_files_are_recognised_and_deleted_ones_are_named() {
    let sandbox = project();
    let add = "corpus add c old/talks --db old/iikae.db";
    fs::rename(sandbox.path("old/talks/0.txt"), sandbox.path("old/talks/first.txt")).unwrap();
    fs::remove_file(sandbox.path("old/talks/1.txt")).unwrap();
    let added = sandbox.json(add);
    assert_eq!((statuses(&added), &added["sentences"]), (vec!["unchanged", "moved"], &json!(15)));
    assert!(["1.txt", "--sync"].iter().all(|phrase| added["warnings"][0].as_str().unwrap().contains(phrase)));
    assert_eq!(sandbox.json(&format!("{add} --sync"))["sentences"], 10);
    sandbox.fails("corpus add c old/talks/2.txt --sync --db old/iikae.db", 2, &["folder"]);

    sandbox.write("old/edited.txt", sandbox.read("old/talks/2.txt") + "\n猫がいる。");
    fs::remove_file(sandbox.path("old/talks/2.txt")).unwrap();
    assert!(sandbox.warnings("corpus add c old/edited.txt --db old/iikae.db").contains("2.txt, which is gone"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_shift_jis_name_is_added_replayed_renamed_and_removed() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    let name = sandbox.path("").join(std::ffi::OsStr::from_bytes(b"\x95\x5c\x8e\xa6.txt"));
    let with_name = |arguments: &[&str]| succeeded(sandbox.command(arguments).arg(&name).output().unwrap());
    fs::write(&name, "猫がいる。").unwrap();
    with_name(&["corpus", "add", "c"]);
    sandbox.all(&["corpus add d .", "replay 1", "replay 2"]);
    with_name(&["corpus", "remove", "c", "--document"]);
    fs::rename(&name, sandbox.path("表示.txt")).unwrap();
    assert_eq!(statuses(&sandbox.json("corpus add d .")), ["moved"]);
}

#[test]
fn a_corpus_remembers_how_its_files_were_read() {
    let sandbox = Sandbox::new();
    let shift_jis = |text: &str| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    let sizes = |command: &str| {
        let added = sandbox.json(command);
        sandbox.text(&format!("replay {}", added["run"]));
        (added["documents"].as_u64().unwrap(), added["sentences"].as_u64().unwrap())
    };
    sandbox.write("talks/a.txt", shift_jis("はい。そうです。\n\n猫がいる。\n"));
    assert_eq!(sizes("corpus add c talks --format lines --documents paragraph --encoding shift_jis"), (2, 2));
    assert_eq!(statuses(&sandbox.json("corpus add c talks")), ["unchanged"]);

    sandbox.write("talks/a.txt", "はい。そうです。\n\n猫がいる。犬もいる。\n");
    sandbox.write("talks/b.txt", "ええ。どうぞ。\n");
    sandbox.write("talks/c.srt", "1\n00:00:01,000 --> 00:00:02,000\n雨だ。\n");
    assert_eq!(sizes("corpus add c talks"), (4, 4));
    assert_eq!(sandbox.rows("SELECT text FROM sentences")[1], "猫がいる。犬もいる。");
    assert_eq!(sizes("corpus add c talks/a.txt --documents file"), (3, 4));
    assert_eq!(sizes("corpus add c talks --detect"), (3, 7));
}

#[test]
fn update_needs_no_file() {
    let sandbox = Sandbox::with(&["set-c", "written"]);
    sandbox.write("words.txt", "蒟蒻\n野菜\n");
    sandbox.all(&[
        "vocab build v --from set-c --words words.txt",
        "generate topic t --from set-c --words words.txt --counts written",
        "counts export written -o counts",
        "counts import table counts --vocab v",
    ]);
    fs::remove_file(sandbox.path("words.txt")).unwrap();
    fs::remove_dir_all(sandbox.path("counts")).unwrap();
    sandbox.add("set-c", "猫がいる。");
    let updated = sandbox.json("update --retrain");
    assert_eq!(updated["updated"], json!(["vocab v", "corpus t"]));
    assert!(updated["warnings"][0].as_str().unwrap().contains("table stays as it was imported"));
    assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words WHERE count = 0"), ["蒟蒻", "野菜"]);
    assert_eq!(sandbox.json(&format!("replay {}", updated["run"]))["verdict"], "agrees");
}
