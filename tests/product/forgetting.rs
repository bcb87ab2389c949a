//! After `compact --forget`, removed text is gone, or the command names what still holds it.

use crate::support::{Sandbox, demo_text};

const SECRET: &str = "鬼龍院";

fn holds_secret(sandbox: &Sandbox) -> bool {
    String::from_utf8_lossy(&std::fs::read(sandbox.path("iikae.db")).unwrap()).contains(SECRET)
}

fn with_secret() -> Sandbox {
    let sandbox = Sandbox::with(&["set-c", "dev"]);
    sandbox.write("secret.txt", format!("{SECRET}が花を植えました。\n").repeat(5));
    sandbox.text("corpus add set-c secret.txt");
    sandbox
}

#[test]
fn a_model_that_an_update_passes_over_is_named() {
    let sandbox = with_secret();
    sandbox.all(&[
        "network train n --from set-c --passes 1",
        "lm convert converted --from n --tune-on dev --ngrams 2000",
        "corpus remove set-c --document secret.txt",
        "corpus remove dev --document dev.txt",
    ]);
    sandbox.fails("compact --forget", 1, &["lm converted may hold removed text", "remove it first"]);
    sandbox.all(&["lm remove converted", &format!("compact --forget --verify {SECRET}")]);
    assert!(!holds_secret(&sandbox));
}

#[test]
fn the_scores_of_a_removed_test_text_are_named() {
    let sandbox = Sandbox::with(&["set-c", "dev"]);
    sandbox.all(&[
        "lm build a --from set-c",
        "lm build b --from set-c --order 2",
        "lm compare a b --on dev --keep both",
        "corpus remove dev --document dev.txt",
    ]);
    sandbox.fails("compact --forget", 1, &["experiment both may hold removed text"]);
    sandbox.all(&["experiment remove both", "compact --forget"]);
    assert_eq!(sandbox.number("SELECT count(*) FROM token_scores"), 0.0);
}

#[test]
fn verifying_names_each_holder_until_none_is_left() {
    let sandbox = with_secret();
    sandbox.write("words.csv", format!("{SECRET},きりゅういん\n"));
    sandbox.write(&format!("{SECRET}の話.txt"), demo_text("test"));
    sandbox.all(&[
        "lm build own --from set-c",
        "lm export own --output own.arpa",
        &format!("lm import imported own.arpa --note {SECRET}さんのモデル"),
        "terms add names words.csv",
        "corpus add listed dev.txt --user-dict words.csv",
        &format!("corpus add gone {SECRET}の話.txt"),
        "corpus remove gone",
    ]);
    let verify = format!("compact --forget --verify ほかの語 {SECRET}");
    sandbox.fails(&verify, 1, &["corpus set-c, in its text"]);
    sandbox.text("corpus remove set-c --document secret.txt");
    let warnings = sandbox.warnings("compact --forget");
    for holder in ["lm imported keeps", "terms names keeps", "corpus listed keeps its user dictionary"] {
        assert!(warnings.contains(holder), "{warnings}");
    }
    let remedies = ["`iikae lm remove imported`", "`iikae terms remove names`", "corpus listed", "--redact-log"];
    sandbox.fails(&verify, 1, &remedies);
    sandbox.all(&["lm remove imported", "terms remove names", "corpus remove listed"]);
    sandbox.fails(&verify, 1, &["still in: the log"]);
    assert!(holds_secret(&sandbox));

    assert_eq!(sandbox.json(&format!("{verify} --redact-log"))["words_verified"], 2);
    assert!(!holds_secret(&sandbox));
    assert_eq!(sandbox.rows("SELECT note FROM runs WHERE note IS NOT NULL"), ["〓さんのモデル"]);
    sandbox.all(&["check", "log"]);
}
