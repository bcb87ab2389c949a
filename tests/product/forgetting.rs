//! After `compact --forget`, removed text is gone, or the command names what still holds it.

use crate::every_command::{COMMANDS, CORPORA, project};
use crate::support::{Sandbox, demo_text, setting};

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

/// The commands that a refusal to forget asks for.
fn remedies_in(message: &str) -> Vec<String> {
    let named = message.split('`').filter_map(|part| part.strip_prefix("iikae ")).map(String::from);
    let in_the_way = message.split_once(" may hold removed text").map(|(before, _)| {
        let words: Vec<&str> = before.rsplitn(3, ' ').collect();
        format!("{} remove {}", words[1], words[0])
    });
    in_the_way.into_iter().chain(named).collect()
}

/// The first seed plants the secret in every corpus and uses every command; the others choose some of each.
#[test]
fn a_secret_that_any_command_has_seen_can_be_forgotten() {
    for seed in 0..setting("IIKAE_SEEDS", 2) as u64 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut holders: Vec<&str> = CORPORA.into_iter().filter(|_| seed == 0 || random.u8(..3) == 0).collect();
        let sandbox = project(|sandbox| {
            let said =
                format!("{SECRET}が野菜を切りました。\n母が{SECRET}を呼びます。\n{SECRET}に魚を送った。\n").repeat(3);
            sandbox.write("secret.txt", &said);
            sandbox.write("talks/secret.txt", &said);
            for corpus in &holders {
                sandbox.text(&format!("corpus add {corpus} secret.txt"));
            }
        });
        for (index, command) in COMMANDS.iter().enumerate().filter(|(_, command)| !command.ends_with("--forget")) {
            if seed == 0 || index == 0 {
                sandbox.text(command);
            } else if random.u8(..if command.starts_with("experiment") { 6 } else { 2 }) == 0 {
                // It fails if what it needs was left out.
                assert!(matches!(sandbox.run(command).status.code(), Some(0 | 1)), "seed {seed}: {command}");
            }
            let _ = std::fs::remove_file(sandbox.path("out.db"));
        }
        assert!(holds_secret(&sandbox));

        holders.push("talks");
        for corpus in holders {
            let file = if corpus == "talks" { "talks/secret.txt" } else { "secret.txt" };
            sandbox.text(&format!("corpus remove {corpus} --document {file}"));
        }
        loop {
            let output = sandbox.run(&format!("compact --forget --verify {SECRET}"));
            if output.status.success() {
                break;
            }
            let message = String::from_utf8(output.stderr).unwrap();
            let remedies = remedies_in(message.lines().last().unwrap());
            assert!(!remedies.is_empty(), "seed {seed}: {message}");
            for remedy in remedies {
                // Whatever was made from the corpora forgets by itself. Only what came back through a file cannot.
                let name = remedy.rsplit(' ').next().unwrap();
                assert!(["table", "pieces", "imported"].contains(&name), "seed {seed}: {message}");
                sandbox.text(&format!("{remedy} --cascade"));
            }
        }
        assert!(!holds_secret(&sandbox) && !sandbox.path("iikae.db-wal").exists(), "seed {seed}");
        let history = sandbox.rows("SELECT DISTINCT table_name FROM _undo");
        assert_eq!(history, ["_run"], "seed {seed}: compressed history would hide it");
        sandbox.text("check");
    }
}
