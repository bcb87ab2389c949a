//! A small project and a use of every writing command, for the tests of what must hold for them all.

use crate::support::{Sandbox, first_lines};

/// In an order in which each finds what it needs.
pub const COMMANDS: &[&str] = &[
    "corpus add talks talks --documents paragraph",
    "corpus split talks",
    "vocab build v --from written --words words.txt",
    "plsa train p --from written talks --topics 8",
    "neighbours train n --from written",
    "fillers train f --from fillers-train",
    "units train u --from units-train --min-count 3",
    "counts import table counts",
    "counts import pieces counts --memory 64K",
    "counts subtract pieces counts",
    "counts add pieces counts",
    "corpus add large large.txt --memory 64K",
    "lm import imported model.arpa",
    "generate replace replaced --from talks --plsa p",
    "generate neighbours near --from talks --model n --breadth 3",
    "generate strip-fillers stripped --from fillers-test",
    "generate fillers restored --from talks --model f",
    "generate units cut --from talks --model u",
    "generate topic topic --from written --topic dev --counts table",
    "generate spoken said --from written",
    "spellings train spelled --from written --like talks",
    "terms add listed words.txt",
    "generate cut-terms whole --from talks --terms listed",
    "generate terms placed --from whole --terms listed",
    "lm build termed --from talks --terms listed",
    "generate tokens characters --from replaced",
    "lm build m --from talks replaced",
    "corpus index talks",
    "lm store imported",
    "lm bundle m --for julius --output bundle",
    "lm mix mixed --of m imported --tune-on dev",
    "lm auto auto --from talks --tune-on dev",
    "generate closest closest --from written --to talks",
    "network train net --from talks --passes 1",
    "lm convert converted --from net --ngrams 2000",
    "lm eval m --on test",
    "lm compare m imported --on test --keep compared",
    "scores store judged --lm m --on replaced",
    "tag measured",
    "score --reference test.txt --hypothesis heard.txt --keep aligned",
    "corrector train mender --lm m --reference test.txt --hypothesis heard.txt",
    "correct mender heard.txt --output mended.txt --min-confidence 0 --keep mended",
    "corpus add talks more.txt",
    "update",
    "corpus remove talks --document talks/1.txt",
    "update --retrain",
    "lm compare m@measured m --on test",
    "project build iikae.toml",
    "experiment replacement main --frames written --sets talks --test test --top 1 --topics 4",
    "experiment replacement main --frames written --sets talks --test test --top 2 --topics 4",
    "experiment vocabulary sizes --from written --test test --sizes 50,100 --vocab-sizes 100",
    "experiment adaptation adapted --general written --task talks --tune-on dev --test test --weights 5",
    "experiment fillers disfluent --train fillers-train --restore fillers-test --test fillers-test --trials 1 --sizes 100",
    "experiment units cuts --train units-train --test units-train --min-count 3",
    "experiment topic topical --from written --topic dev --counts table --test test",
    "plsa remove p --cascade",
    "backup out.db",
    "restore 25 --output out.db",
    "compact",
    "compact --forget",
];

pub const CORPORA: [&str; 6] = ["written", "dev", "test", "fillers-train", "fillers-test", "units-train"];

/// With the corpora and the files that [`COMMANDS`] need. `prepare` may change the corpora before anything is exported.
pub fn project(prepare: impl FnOnce(&Sandbox)) -> Sandbox {
    let sandbox = Sandbox::new();
    for name in CORPORA {
        sandbox.add(name, &first_lines(name, if name == "written" { 600 } else { 150 }).join("\n"));
    }
    for (index, talk) in first_lines("set-a", 90).chunks(15).enumerate() {
        sandbox.write(&format!("talks/{index}.txt"), talk.join("\n"));
    }
    sandbox.write("more.txt", first_lines("set-b", 60).join("\n"));
    sandbox.write("large.txt", first_lines("written", 500).join("\n"));
    sandbox.write("words.txt", "猫\n");
    sandbox.write("heard.txt", sandbox.read("test.txt").replace("ます", "まず"));
    sandbox.write("iikae.toml", "[[step]]\ncommand = 'corpus add'\nname = 'built'\npaths = 'large.txt'\n");
    prepare(&sandbox);
    sandbox.all(&["counts export test --output counts", "lm build w --from dev", "lm export w --output model.arpa"]);
    sandbox
}

/// A new command must be added to [`COMMANDS`], or be named here as one that changes no data.
#[test]
fn the_list_has_every_writing_command() {
    const READING: &str = "analyze, similar, status, check, log, replay, diff, sql, report, serve, completions, man, \
        licenses, corpus export, counts export, counts extract, counts spark-job, terms suggest, lm export, lm compile, \
        lm score, lm rescore, project export";
    let reference = Sandbox::new().text("reference");
    let commands: Vec<&str> =
        reference.lines().filter_map(|line| line.strip_prefix("## `iikae ")?.strip_suffix('`')).collect();
    assert!(commands.contains(&"lm build"), "{commands:?}");
    for command in commands {
        let is_used = COMMANDS.iter().any(|used| format!("{used} ").starts_with(&format!("{command} ")));
        // The demo only calls other commands.
        assert!(is_used || command == "demo" || READING.split(", ").any(|name| name == command), "{command}");
    }
}
