//! Every reader meets arbitrary and mutated input with a result or an error, never a panic, and
//! what it accepts is sound.

use iikae::*;

use crate::conventions::WRITTEN;
use crate::folders::{tar, zip};
use crate::formats::{FORMATS, example};
use crate::recognition::{JULIUS_LOG, LISTS};
use crate::support::{Arpa, Sandbox};
use crate::tokens::sentencepiece_model;

const FRAGMENTS: [&str; 48] = [
    "[",
    "]",
    "：",
    "（",
    "）",
    "《",
    "》",
    "｜",
    "○",
    "/名詞",
    "+",
    "．",
    "-->",
    "NaN",
    "\n",
    "\r",
    "\t",
    " ",
    "　",
    ",",
    ";",
    "\"",
    "(",
    ")",
    "(F ",
    "(? ",
    "(W ",
    "<",
    ">",
    "<s>",
    "</s>",
    "|",
    "*",
    "#",
    "EOS",
    "-1",
    "99999999999",
    "0",
    "_",
    "\\",
    "{",
    "}",
    "&",
    "\0",
    "\u{FEFF}",
    "ﾞ",
    "+フィラー",
    "𠮷",
];

/// Set IIKAE_FUZZ_ROUNDS for a longer run.
fn rounds() -> u64 {
    std::env::var("IIKAE_FUZZ_ROUNDS").map_or(60, |rounds| rounds.parse().unwrap())
}

fn mutated(sample: &str, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text: Vec<char> = if seed % 10 == 1 { Vec::new() } else { sample.chars().collect() };
    for _ in 0..random.usize(1..12) {
        let start = random.usize(..=text.len());
        let end = random.usize(start..=text.len().min(start + 6));
        let replacement = [FRAGMENTS[random.usize(..FRAGMENTS.len())], ""][usize::from(random.u8(..4) == 0)];
        text.splice(start..end, replacement.chars());
    }
    let mut bytes = String::from_iter(text).into_bytes();
    if seed.is_multiple_of(10) {
        for byte in bytes.iter_mut() {
            *byte = if random.u64(..=seed % 7) == 0 { random.u8(..) } else { *byte };
        }
    }
    bytes
}

#[test]
fn corpus_readers() {
    let sandbox = Sandbox::new();
    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
    let mut accepted = 0;
    for (format, seed) in FORMATS.into_iter().flat_map(|format| (0..rounds()).map(move |seed| (format, seed))) {
        let mut add = AddText::new("c", format!("{format}-{seed}"), mutated(&example(format), seed));
        add.read.format = (seed % 3 > 0).then(|| serde_json::from_value(format.into()).unwrap());
        add.read.skip_bad_lines = seed % 2 == 0;
        add.read.reanalyze = seed % 7 == 0;
        match workspace.run(&add) {
            Ok(_) => accepted += 1,
            Err(error) => {
                assert!(error.kind() == ErrorKind::Input && error.to_string().contains(&add.document), "{error}")
            }
        }
    }
    assert!(accepted > rounds() * 4);
    assert_eq!(
        sandbox.number("SELECT count(*) FROM sentences WHERE id NOT IN (SELECT sentence_id FROM morphemes)"),
        0.0
    );
    assert_eq!(sandbox.rows("SELECT surface FROM morphemes WHERE surface REGEXP '^$|[\\s\\p{Cc}\\p{Cf}]'"), [""; 0]);
    sandbox.all(&[
        "check",
        "lm build m --from c",
        "corpus export c --as conllu",
        "corpus export c --as cabocha",
        "plsa train p --from c --topics 2",
    ]);
    sandbox.all(&[
        "generate replace g --from c --plsa p",
        "generate neighbours n --from c --learn-from c --breadth 2",
        "check",
    ]);
    Arpa::parse(&sandbox.text("lm export m -o -")).assert_normalised();
}

#[test]
fn conventions_and_archives() {
    const ALL: &str = "wrappers,aozora,headers,wraps,times,rolling,ids,readings,word-tags,csj,speakers,ruby,events";
    let sandbox = Sandbox::new();
    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
    let mut accepted = 0;
    let mut add = |name: String, content: Vec<u8>, conventions: &str| {
        let mut add = AddText::new("c", name, content);
        add.read.conventions = Some(conventions.parse().unwrap());
        match workspace.run(&add) {
            Ok(_) => accepted += 1,
            Err(error) => {
                assert!(error.kind() == ErrorKind::Input && error.to_string().contains(&add.document), "{error}")
            }
        }
    };
    for seed in 0..rounds() {
        let mut random = fastrand::Rng::with_seed(seed);
        for round in 0..8 {
            let (convention, text) = WRITTEN[random.usize(..WRITTEN.len())];
            let text = if round == 0 {
                "肉/名詞/にく \\ /補助記号/_ 焼/動詞/や く/語尾/く +/記号"
            } else {
                text
            };
            add(format!("{round}-{seed}"), mutated(text, random.u64(..)), ["auto", convention, ALL][random.usize(..3)]);
        }
        let files = [("a/b.txt", WRITTEN[0].1.as_bytes()), ("c.json", b"[\"\\u3042\"]")];
        for (kind, mut archive) in [("tar", tar(&files)), ("zip", zip(&files))] {
            for _ in 0..random.usize(..4) {
                let at = random.usize(..archive.len().min(1600));
                archive[at] = random.u8(..);
            }
            add(format!("{kind}-{seed}"), archive, "auto");
        }
    }
    assert!(accepted > rounds() * 5);
    assert_eq!(sandbox.rows("SELECT text FROM sentences WHERE id NOT IN (SELECT sentence_id FROM morphemes)"), [""; 0]);
    sandbox.all(&["check", "corpus show c"]);
}

#[test]
fn other_readers() {
    let sandbox = Sandbox::with(&["set-c"]);
    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
    let file = sandbox.path("input");
    let arpa = "\\data\\\nngram 1=4\n\n\\1-grams:\n-1\t<s>\t-0.5\n-1\t</s>\n-1\t花\t-0.2\n-1\tを\n\n\\2-grams:\n-0.3\t花 を\n\n\\3-grams:\n-0.1\t<s> 花 を\n\\end\\\n";
    let mut vocab = BuildVocab::new("v", ["set-c"]);
    let mut add = AddCorpus::new("c", [sandbox.path("set-c.txt")]);
    vocab.words = Some(file.clone());
    add.user_dict = Some(file.clone());
    let allow = |outcome: Result<()>| {
        outcome.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Input, "{error}")).is_ok()
    };
    let mut model = ImportLm::new("m", &file);
    let mut counts = ImportCounts::new("n", [&file]);
    model.replace = true;
    counts.replace = true;
    let mut accepted = 0;
    for seed in 0..rounds() {
        sandbox.write("input", mutated(arpa, seed));
        if allow(workspace.run(&model).map(drop)) {
            workspace.run(&EvalLm::new("m", "set-c")).unwrap();
        }
        sandbox.write("input", mutated("<S> 花\t3\n花\t5000000000\n花 を 植える\t0.5\n(F えー) 花 1\n", seed));
        allow(workspace.run(&counts).map(drop));
        allow(Score::new(&file, &file).run().map(drop));
        sandbox.write(
            "input",
            mutated(
                "花壇,かだん,名詞-一般\n種まき,1283,1283,100,名詞,サ変接続,*,*,*,*,種まき,タネマキ,タネマキ\n",
                seed,
            ),
        );
        accepted +=
            usize::from(allow(workspace.run(&vocab).map(drop))) + usize::from(allow(workspace.run(&add).map(drop)));
    }
    assert!(accepted > 0);
    sandbox.text("check");
}

#[test]
fn recognisers_files() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "魚を焼く。ＡＩが肉を切る。");
    sandbox.text("lm build m --from c");
    let workspace = Workspace::open(sandbox.path("iikae.db")).unwrap();
    let file = sandbox.path("input");
    let mut accepted = 0;
    let mut allow = |outcome: Result<()>| match outcome {
        Ok(()) => accepted += 1,
        Err(error) => assert_eq!(error.kind(), ErrorKind::Input, "{error}"),
    };
    for seed in 0..rounds() {
        for sample in [JULIUS_LOG, "猫 が (u1)\n犬 (u2)\n", "u1 1 0.0 0.1 猫\nu1 1 0.1 0.1 は\n"] {
            sandbox.write("input", mutated(sample, seed));
            allow(Score::new(&file, &file).run().map(drop));
        }
        sandbox.write("input", mutated(LISTS, seed));
        allow(workspace.rescore(&RescoreLm::new("m", &file, &file, sandbox.path("out.jsonl"))).map(drop));

        let mut bundle = BundleLm::new("m", Decoder::Julius, sandbox.path("out"));
        let mut tokens = GenerateTokens::new("t", "c");
        if seed % 2 == 0 {
            sandbox.write("input", mutated("魚 さかな\n肉,n i k u\nAI [AI] e: a i\n", seed));
            bundle.pronunciations = Some(file.clone());
        } else {
            sandbox.write("input", mutated("a\ni\nu\ne\no\nsil\nk\nn\ns-a+k a-k+a\n", seed));
            bundle.phones = Some(file.clone());
        }
        allow(workspace.run(&bundle).map(drop));
        tokens.token_list = Some(file.clone());
        allow(workspace.run(&tokens).map(drop));

        let mut model = sentencepiece_model(&["▁", "魚", "を", "焼く"]);
        let mut random = fastrand::Rng::with_seed(seed);
        let at = random.usize(..model.len());
        model[at] = random.u8(..);
        sandbox.write("input", model);
        tokens.sentencepiece = tokens.token_list.take();
        allow(workspace.run(&tokens).map(drop));
    }
    assert!(accepted > rounds() * 2);
    sandbox.text("check");
}
