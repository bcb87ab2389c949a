//! Bundles for Julius and Kaldi, their pronunciations, and the spoken form of a corpus.
//! `benches/decoders.py` gives the same bundles to the real decoders.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{Arpa, Sandbox};

fn bigrams(arpa: &str) -> BTreeSet<Vec<String>> {
    let grams = Arpa::parse(arpa).entries.into_keys().map(|gram| gram.split(' ').map(String::from).collect::<Vec<_>>());
    grams.filter(|gram| gram.len() == 2).collect()
}

/// A bigram of the backward model, as the forward model lists it.
fn mirrored(gram: Vec<String>) -> Vec<String> {
    let swap = |word: String| match &*word {
        "<s>" => "</s>".to_owned(),
        "</s>" => "<s>".to_owned(),
        _ => word,
    };
    gram.into_iter().rev().map(swap).collect()
}

fn said(sandbox: &Sandbox, word: &str) -> Vec<String> {
    sandbox.rows(&format!("SELECT phones, source FROM pronunciations WHERE word = '{word}' ORDER BY phones"))
}

#[test]
fn both_directions_have_the_same_bigrams_however_the_model_was_made() {
    let sandbox = Sandbox::with(&["written", "set-a", "dev"]);
    sandbox.all(&[
        "vocab build v --from written set-a",
        "lm build task --from set-a --vocab v --smoothing katz --cutoff 0,1,1",
        "lm build pruned --from written --vocab v --prune-to 2000",
        "lm mix mixed --of task pruned --tune-on dev --by-context --prune-to 1800",
    ]);
    sandbox.all(&["lm export task -o task.arpa", "lm import theirs task.arpa"]);
    for model in ["task", "pruned", "mixed", "theirs"] {
        sandbox.text(&format!("lm bundle {model} --for julius -o out"));
        let forward = bigrams(&sandbox.read("out/forward.arpa"));
        assert!(forward.len() > 50);
        assert_eq!(
            bigrams(&sandbox.read("out/backward.arpa")).into_iter().map(mirrored).collect::<BTreeSet<_>>(),
            forward
        );
        Arpa::parse(&sandbox.read("out/backward.arpa")).assert_normalised();
    }
}

#[test]
fn what_a_decoder_refuses_is_left_out_or_explained() {
    let sandbox = Sandbox::new();
    sandbox.write("c.txt", "猫 が <eps> いる\n犬 が #0 いる\n");
    sandbox.all(&[
        "corpus add c c.txt --format tokens --conventions none",
        "lm build m --from c",
        "lm build unigram --from c --order 1",
        "lm build cut --from c --cutoff 0,0,5",
    ]);
    sandbox.fails("lm bundle unigram --for julius -o out", 1, &["only 1-grams", "--order"]);
    sandbox.fails("lm bundle m --for julius -o c.txt", 1, &["not a folder"]);
    assert!(sandbox.warnings("lm export unigram -o u.arpa").contains("refuse a model of order 1"));
    assert!(sandbox.warnings("lm export m -o m.arpa").contains("Kaldi refuses the word <eps>"));
    assert!(sandbox.warnings("lm export cut -o cut.arpa").contains("no 3-gram is left"));
    assert!(!sandbox.read("cut.arpa").contains("ngram 3"));

    assert!(sandbox.warnings("lm bundle m --for kaldi -o out").contains("#0 <eps>"));
    assert!(!sandbox.read("out/lm.arpa").contains("<eps>"));
    assert_eq!(sandbox.read("out/dict/lexicon.txt"), "<unk> spn\nいる i r u\nが g a\n犬 i n u\n猫 n e k o\n");
    assert_eq!(sandbox.read("out/dict/nonsilence_phones.txt"), "a\ne\ng\ni\nk\nn\no\nr\nu\n");
    assert_eq!(sandbox.read("out/dict/silence_phones.txt"), "sp\nspn\n");
}

#[test]
fn an_imported_model_that_is_no_distribution_is_warned_of() {
    let sandbox = Sandbox::new();
    let arpa =
        |each: &str| format!("\\data\\\nngram 1=3\n\n\\1-grams:\n-99\t<s>\n{each}\t</s>\n{each}\t猫\n\n\\end\\\n");
    sandbox.write("half.arpa", arpa("-0.30103"));
    sandbox.write("tenth.arpa", arpa("-1"));
    assert!(!sandbox.warnings("lm import half half.arpa").contains("sum"));
    assert!(sandbox.warnings("lm import tenth tenth.arpa").contains("sum to 0.2"));
}

#[test]
fn the_view_shows_each_pronunciation_with_its_source() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "先生は、キッザニアで300円のqzxと言換を買う。");
    sandbox.write("mine.csv", "\u{FEFF}qzx,きゅーず\r\n買う,k a u u\r\n犬,いぬ\r\n");
    sandbox.text("lm build m --from c");
    assert_eq!(sandbox.json("lm bundle m --for julius -o out")["words_without_pronunciation"][0], "qzx");
    assert_eq!(said(&sandbox, "、"), ["sp|pause"]);
    assert_eq!(said(&sandbox, "先生"), ["s e N s e i|analyser", "s e N s e:|variant"]);
    assert_eq!(said(&sandbox, "300"), ["s a N by a k u|number", "s a N by a q|variant"]);
    assert!(sandbox.read("out/fitted.tsv").contains("キッザニア\tk i q z a n i a\tk i z a n i a\n"));

    assert!(sandbox.warnings("lm bundle m --for julius -o out --pronunciations mine.csv").contains("such as 犬"));
    assert_eq!(said(&sandbox, "qzx"), ["ky u: z u|user"]);
    assert_eq!(said(&sandbox, "買う"), ["k a u u|user"]);
    assert!(sandbox.read("out/dictionary.txt").contains("qzx [qzx] ky u: z u\n"));

    sandbox.write("phones.txt", "a i u e o k s n N z d w y b t h g sil".replace(' ', "\n"));
    sandbox.text("lm bundle m --for julius -o out --phones phones.txt");
    assert!(sandbox.read("out/dictionary.txt").starts_with("<s> [] sil\n"));
    assert_eq!(said(&sandbox, "、"), ["sil|pause"]);
    sandbox.write("mine.csv", "猫\n");
    sandbox.fails("lm bundle m --for julius -o out --pronunciations mine.csv", 1, &["mine.csv:1", "kana"]);

    sandbox.text("replay 3");
    assert_eq!(sandbox.rows("SELECT DISTINCT stale FROM pronunciations"), ["0"]);
    sandbox.add("c", "猫がいる。");
    assert_eq!(sandbox.rows("SELECT DISTINCT stale FROM pronunciations"), ["1"]);
}

#[test]
fn a_transcribers_readings_count_and_masked_names_have_none() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "talk.trn",
        "0001 00000.100-00002.000 L:\n明日は & アスワ\n(R ××)さんと & (R ××)サント\n行きます & イキマス\n",
    );
    sandbox.all(&["corpus add c talk.trn", "lm build m --from c"]);
    let missing = sandbox.json("lm bundle m --for kaldi -o out")["words_without_pronunciation"].take();
    assert!(missing[0].as_str().unwrap().contains('×'), "{missing}");
    assert_eq!(said(&sandbox, "明日"), ["a s u|transcript", "a sh i t a|analyser"]);
}

#[test]
fn a_spoken_copy_follows_its_source_and_a_speakable_vocabulary_has_no_symbols() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "「すごい!!」と3分の1が言った。\n★☆★\n");
    sandbox.text("generate spoken s --from c");
    assert_eq!(sandbox.sentences("s"), "すごい、と三分の一が言った。");
    sandbox.add("c", "「すごい!!」と3分の1が言った。\n★☆★\n（猫は）2匹いる。\n");
    sandbox.all(&["update", "check", "replay 2 --original-inputs", "vocab build v --from c --speakable"]);
    assert_eq!(sandbox.sentences("s"), "すごい、と三分の一が言った。/猫は二匹いる。");
    assert_eq!(sandbox.rows("SELECT word FROM vocabulary_words WHERE word NOT REGEXP '\\w'"), ["。"]);
}

#[test]
fn the_spoken_search_spells_the_background_as_the_task_does() {
    let sandbox = Sandbox::with(&["dev"]);
    sandbox.add("task", "三人で行きます。五人で来ます。");
    sandbox.add("news", "「7人」で学校に行きました。\n■会社で仕事をします。");
    sandbox.text("lm auto best --from task --background news --tune-on dev --spoken");
    assert_eq!(sandbox.sentences("best.spoken.news"), "七人で学校に行きました。/会社で仕事をします。");
    assert_eq!(sandbox.json("lm bundle best --for julius -o out")["words_without_pronunciation"], json!([]));
    sandbox.all(&["replay 4", "check"]);
}

/// A `phones.txt` as `prepare_lang.sh` numbers it. `benches/kaldi.py` gives the bundle to that script itself.
fn kaldi_phones(silences: &[&str], sounds: &[&str]) -> String {
    let with = |suffixes: &[&str], phones: &[&str]| -> Vec<String> {
        phones.iter().flat_map(|phone| suffixes.iter().map(move |suffix| format!("{phone}{suffix}"))).collect()
    };
    let suffixes = ["", "_B", "_E", "_I", "_S"];
    let names =
        [vec!["<eps>".into()], with(&suffixes, silences), with(&suffixes[1..], sounds), with(&[""], &["#0", "#1"])];
    names.concat().iter().enumerate().map(|(number, name)| format!("{name} {number}\n")).collect()
}

#[test]
fn a_kaldi_bundle_has_all_the_acoustic_models_phones_and_its_own_silences() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "赤、青。");
    sandbox.text("lm build m --from c");
    let sounds = ["a", "i", "u", "e", "o", "zy", "k", "N"];
    for silences in [&["SIL", "SPN", "LAU"][..], &["sp", "spn"]] {
        sandbox.write("phones.txt", kaldi_phones(silences, &sounds));
        sandbox.text("lm bundle m --for kaldi --phones phones.txt -o out");
        let lines =
            |name: &str| sandbox.read(&format!("out/dict/{name}.txt")).lines().map(String::from).collect::<Vec<_>>();
        assert_eq!(lines("nonsilence_phones"), sounds);
        assert_eq!(lines("silence_phones"), silences);
        assert_eq!(lines("optional_silence"), silences[..1]);
        for entry in [format!("、 {}", silences[0]), format!("。 {}", silences[0]), format!("<unk> {}", silences[1])]
        {
            assert!(lines("lexicon").contains(&entry), "{entry}");
        }
    }
    sandbox.write("phones.txt", kaldi_phones(&[], &sounds));
    sandbox.fails("lm bundle m --for kaldi --phones phones.txt -o out", 1, &["no silence"]);
}
