//! Bundles for Whisper, and the bonuses that they give. `python/tests` runs the real Whisper with them.

use iikae::{Beam, WhisperFusion};
use serde_json::{Map, Value, json};

use crate::support::Sandbox;

/// A token for each byte, and then these.
const SPECIAL: [&str; 8] = [
    "<|endoftext|>",
    "<|startoftranscript|>",
    "<|en|>",
    "<|ja|>",
    "<|translate|>",
    "<|transcribe|>",
    "<|startofprev|>",
    "<|notimestamps|>",
];

const WHOLE_WORDS: [&str; 6] = ["切", "着", "、", "。", "ありがとう", "野菜"];

/// How a byte-level tokenizer writes a byte.
fn letter_of(byte: u8) -> char {
    let is_visible = |byte: &u8| matches!(byte, b'!'..=b'~' | 0xA1..=0xAC | 0xAE..);
    let earlier = (0..byte).filter(|byte| !is_visible(byte)).count() as u32;
    if is_visible(&byte) { byte.into() } else { char::from_u32(0x100 + earlier).unwrap() }
}

/// A `tokenizer.json` of Whisper's shape, with no merges.
pub fn whisper_tokenizer() -> String {
    let bytes = (0..=u8::MAX).map(|byte| letter_of(byte).to_string());
    let tokens = bytes.chain(WHOLE_WORDS.map(|word| word.bytes().map(letter_of).collect()));
    let vocabulary: Map<String, Value> = tokens.zip(0..).map(|(token, id)| (token, json!(id))).collect();
    let added: Vec<Value> = SPECIAL.iter().map(|&token| json!({ "id": id(token), "content": token })).collect();
    let model = json!({ "type": "BPE", "vocab": vocabulary, "merges": [] });
    json!({ "added_tokens": added, "pre_tokenizer": { "type": "ByteLevel" }, "model": model }).to_string()
}

fn id(token: &str) -> u32 {
    256 + WHOLE_WORDS.iter().chain(&SPECIAL).position(|&other| other == token).unwrap() as u32
}

fn transcript(text: &str) -> Vec<u32> {
    let start = ["<|startoftranscript|>", "<|ja|>", "<|transcribe|>", "<|notimestamps|>"].map(id);
    start.into_iter().chain(text.bytes().map(u32::from)).collect()
}

/// Of candidates that Whisper finds equally likely.
fn bonuses(fusion: &mut WhisperFusion, tokens: &[u32], candidates: &[&str]) -> Vec<f32> {
    let candidates: Vec<u32> = candidates.iter().map(|token| id(token)).collect();
    fusion.bonuses(&[Beam { tokens, candidates: &candidates, scores: &vec![0.0; candidates.len()] }]).remove(0)
}

fn bundled() -> (Sandbox, WhisperFusion) {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.add("task", &"野菜を切ります。\n服を着ます。\nありがとうありがとうありがとう。\n".repeat(20));
    sandbox.write("tokenizer.json", whisper_tokenizer());
    sandbox.all(&[
        "lm build m --from task --smoothing witten-bell",
        "lm bundle m --for whisper --tokenizer tokenizer.json --output fusion",
    ]);
    let fusion = WhisperFusion::open(sandbox.path("fusion")).unwrap();
    (sandbox, fusion)
}

#[test]
fn the_word_that_fits_gets_the_larger_bonus_whatever_the_prompt_and_the_punctuation() {
    let (_sandbox, mut fusion) = bundled();
    let after_vegetables = bonuses(&mut fusion, &transcript("野菜を"), &["切", "着", "、"]);
    let after_clothes = bonuses(&mut fusion, &transcript("服を"), &["切", "着", "、"]);
    assert!(after_vegetables[0] > after_vegetables[1] + 1.0, "{after_vegetables:?}");
    assert!(after_clothes[1] > after_clothes[0] + 1.0, "{after_clothes:?}");

    let prompted = [&[id("<|startofprev|>"), id("着")], &transcript("「野菜」 を、")[..]].concat();
    assert_eq!(bonuses(&mut fusion, &prompted, &["切", "着", "、"]), after_vegetables);
    // A search gets there step by step.
    let tokens = transcript("野菜を");
    let last = (4..=tokens.len()).map(|length| bonuses(&mut fusion, &tokens[..length], &["切", "着", "、"])).last();
    assert_eq!(last.unwrap(), after_vegetables);
}

#[test]
fn other_languages_and_translations_are_left_alone() {
    let (_sandbox, mut fusion) = bundled();
    for (place, token) in [(1, "<|en|>"), (2, "<|translate|>")] {
        let mut tokens = transcript("野菜を");
        tokens[place] = id(token);
        assert_eq!(bonuses(&mut fusion, &tokens, &["切", "着"]), [0.0, 0.0]);
    }
}

#[test]
fn neither_a_loop_nor_talk_after_the_end_gains_even_if_the_model_loves_it() {
    let (_sandbox, mut fusion) = bundled();
    let candidates = ["ありがとう", "着", "<|endoftext|>"];
    assert!(bonuses(&mut fusion, &transcript(""), &candidates)[0] > 0.0);
    for text in ["ありがとう", "ありがとう。ありがとう、"] {
        let found = bonuses(&mut fusion, &transcript(text), &candidates);
        assert!(found[0] <= found[1].min(found[2]).min(0.0), "{found:?}");
    }

    let tokens = transcript("野菜");
    fusion.bonuses(&[Beam { tokens: &tokens, candidates: &[id("<|endoftext|>"), id("。")], scores: &[-0.1, -2.4] }]);
    let went_on = [&tokens[..], &[id("。")]].concat();
    assert!(bonuses(&mut fusion, &went_on, &["ありがとう", "野菜"]).iter().all(|&bonus| bonus <= 0.0));
}

#[test]
fn a_bundle_replays_keeps_tuned_weights_and_is_a_model_too() {
    let (sandbox, _) = bundled();
    let bundled =
        sandbox.json("lm bundle m --for whisper --tokenizer tokenizer.json --background written --output fusion");
    assert!(bundled["warnings"].to_string().contains("too few to stand for general text"));
    assert!(sandbox.text(&format!("replay {}", bundled["run"])).contains("agrees"));
    assert_eq!(WhisperFusion::open(sandbox.path("fusion")).unwrap().weights().background_weight, 0.45);
    sandbox.text("lm score fusion/model.iikae task.txt");
    sandbox.write("fusion/weights.json", r#"{"lm_weight": 0.25, "background_weight": 0, "token_bonus": 0}"#);
    let warnings = sandbox.warnings("lm bundle m --for whisper --tokenizer tokenizer.json --output fusion");
    assert!(
        warnings.contains("weights.json was tuned for an earlier bundle") && warnings.contains("no large background")
    );
    assert_eq!(WhisperFusion::open(sandbox.path("fusion")).unwrap().weights().lm_weight, 0.25);

    sandbox.write("fusion/weights.json", r#"{"lm_wieght": 1}"#);
    let refusal = WhisperFusion::open(sandbox.path("fusion")).err().unwrap().to_string();
    assert!(refusal.contains("weights.json: unknown field `lm_wieght`"), "{refusal}");
}

#[test]
fn wrong_files_and_options_are_refused() {
    let (sandbox, _) = bundled();
    sandbox.write("gpt.json", whisper_tokenizer().replace("<|ja|>", "<|xx|>"));
    sandbox.write("unigram.json", r#"{"model": {"type": "Unigram", "vocab": [["a", -1.0]]}}"#);
    for (options, status, phrase) in [
        ("--for whisper", 2, "--tokenizer"),
        ("--for whisper --tokenizer task.txt", 1, "task.txt: this is not a tokenizer.json"),
        ("--for whisper --tokenizer gpt.json", 1, "it has no token <|ja|>"),
        ("--for whisper --tokenizer unigram.json", 1, "only a byte-level BPE"),
        ("--for whisper --tokenizer tokenizer.json --large-vocabulary", 2, "Whisper has no dictionary"),
        ("--for julius --tokenizer tokenizer.json", 2, "only for Whisper"),
    ] {
        sandbox.fails(&format!("lm bundle m {options} --output other"), status, &[phrase]);
    }
    assert!(!sandbox.path("other").exists());
}

#[test]
fn a_corpus_is_cut_by_a_tokenizer_json_that_is_kept_for_later_text() {
    let sandbox = Sandbox::new();
    sandbox.add("text", "あ a\n");
    sandbox.write("tokenizer.json", whisper_tokenizer());
    sandbox.text("generate tokens cut --from text --tokenizer tokenizer.json");
    std::fs::remove_file(sandbox.path("tokenizer.json")).unwrap();
    sandbox.write("more.txt", "い\n");
    sandbox.all(&["corpus add text more.txt", "update"]);
    let mut lines: Vec<String> = sandbox.text("corpus export cut").split_terminator('\n').map(String::from).collect();
    lines.retain(|line| !line.is_empty());
    lines.sort();
    // GPT-2 writes あ as ãģĤ, い as ãģĦ and a space as Ġ.
    assert_eq!(lines, ["ã ģ Ĥ Ġ a", "ã ģ Ħ"]);
}
