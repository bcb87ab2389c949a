//! JSON of any shape, XML, tiers and tables without quoting; and their limits.

use serde_json::json;

use crate::support::Sandbox;

const WITH_METADATA: &str = "SELECT text, json_remove(metadata, '$.turn_in_document')
                             FROM sentences JOIN documents USING (corpus, document) WHERE corpus = 'c'";

fn read(name: &str, content: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write(name, content);
    sandbox.text(format!("corpus add c {name} {options}").trim());
    sandbox.rows(WITH_METADATA)
}

#[test]
fn the_text_of_json_is_found_wherever_it_is() {
    let dialogues = json!([
        { "id": 1, "title": "夕飯のこと", "turns": [{ "id": 5, "ja_sentence": "魚を焼く。", "words": [1] }], "place": "家" },
        { "id": 2, "turns": [{ "ja_sentence": "米を炊く。", "by": { "name": "父" } }] },
    ]);
    let expected = [
        r#"魚を焼く。|{"id":5,"outer_id":1,"title":"夕飯のこと","place":"家"}"#,
        r#"米を炊く。|{"by":{"name":"父"},"id":2}"#,
    ];
    assert_eq!(read("a.json", format!("{dialogues:#}"), ""), expected);
    assert_eq!(read("a", dialogues.to_string(), "--field .[].turns[].ja_sentence"), expected);
    assert_eq!(read("a", format!("{}\n{}", dialogues[0], dialogues[1]), ""), expected);
    assert_eq!(read("a", format!("{:#}\n{:#}", dialogues[0], dialogues[1]), ""), expected);

    let whisper = r#"{"text": "魚を焼く米を炊く", "segments": [{"text": "魚を焼く", "p": NaN}, {"text": "米を炊く", "p": -Infinity}]}"#;
    assert_eq!(read("a.json", whisper, ""), ["魚を焼く|null", "米を炊く|null"]);
    let keyed = r#"{"u1": "魚を焼く", "u2": "NaNを見る", "u3": "米を炊く"}"#;
    assert_eq!(read("a.json", keyed.replace(", ", ",\n"), "")[1], r#"NaNを見る|{"key":"u2"}"#);
    let in_shift_jis = encoding_rs::SHIFT_JIS.encode("[\"表を見る\",\n\"米を炊く\"]").0;
    assert_eq!(read("a.json", in_shift_jis, ""), ["表を見る|null", "米を炊く|null"]);
}

#[test]
fn json_on_one_line_may_pass_the_limit_for_lines() {
    let record = format!(r#"{{"text":"魚を焼く。","samples":[{}0]}}"#, "0.123456789,".repeat(80_000));
    let rows = read("a.json", format!(r#"{{"day":3,"items":[{}]}}"#, vec![record; 20].join(",")), "");
    assert_eq!(rows, vec![r#"魚を焼く。|{"day":3}"#; 20]);
}

#[test]
fn records_without_the_field_are_told_of() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", "[\n{\"text\": \"魚を焼く\"},\n{\"txt\": \"米\"}\n]");
    assert!(sandbox.warnings("corpus add c a.json").contains("a.json:3: 1 record(s)"));
    sandbox.write("cut.json", "[\n{\"text\": \"魚を焼く\"},\n");
    sandbox.write("bad.json", ["[\"魚を焼く\"]\n".as_bytes(), b"[\"\xE3\x81\"]\n[]"].concat());
    sandbox.fails("corpus add c bad.json --format json --field .", 1, &["bad.json:2", "not valid UTF-8"]);
    sandbox.fails("corpus add c cut.json", 1, &["cut.json:3", "not valid JSON"]);
}

#[test]
fn xml_gives_utterances_not_their_words() {
    let xml = "<?xml version=\"1.0\"?>\n<body lang=\"ja\">\n<p t=\"1\">\n<s>魚を</s>\n<s>焼く&amp;</s></p><p t=\"2\"><s>米を</s><s>炊く</s></p></body>";
    assert_eq!(read("a", xml, ""), [r#"魚を焼く&|{"t":"1","lang":"ja"}"#, r#"米を炊く|{"t":"2","lang":"ja"}"#]);
}

/// Its start, end and text.
type Interval<'a> = (f64, f64, &'a str);

fn textgrid(tiers: &[(&str, &[Interval<'_>])]) -> String {
    let mut text = format!(
        "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\nxmin = 0\nxmax = 9\ntiers? <exists>\nsize = {}\nitem []:\n",
        tiers.len()
    );
    for (name, intervals) in tiers {
        text += &format!(
            " item [1]:\n class = \"IntervalTier\"\n name = \"{name}\"\n xmin = 0\n xmax = 9\n intervals: size = {}\n",
            intervals.len()
        );
        for (start, end, said) in *intervals {
            text += &format!("  intervals [1]:\n  xmin = {start}\n  xmax = {end}\n  text = \"{said}\"\n");
        }
    }
    text
}

#[test]
fn tiers_are_chosen_and_merged_by_time() {
    let sandbox = Sandbox::new();
    let words = (
        "words",
        &[(0.0, 1.0, "魚"), (1.0, 1.5, "を"), (1.5, 2.0, "焼く"), (2.0, 4.0, "sil"), (4.0, 5.0, "どうぞ")][..],
    );
    let mother = ("母", &[(0.0, 2.0, "魚を焼く"), (2.0, 4.0, ""), (4.0, 5.0, "どうぞ")][..]);
    let father = ("父", &[(2.5, 3.0, "\"\"おお\"\"と言う")][..]);
    sandbox.write("a", textgrid(&[words, mother, father, ("comment", &[(0.0, 9.0, "よく笑う")])]));
    assert!(sandbox.warnings("corpus add c a").contains("\"words\", \"comment\""));
    assert_eq!(sandbox.sentences("c"), "魚を焼く/\"おお\"と言う/どうぞ");
    assert_eq!(sandbox.rows(WITH_METADATA)[1], r#""おお"と言う|{"tier":"父","speaker":"父","start":2.5,"end":3.0}"#);
    sandbox.text("corpus add c a --tier words --tier comment");
    assert_eq!(sandbox.sentences("c"), "魚を焼く/よく笑う/どうぞ");

    sandbox.write("cut", textgrid(&[mother]).replace("size = 3", "size = 4"));
    sandbox.fails("corpus add c cut", 1, &["cut:", "damaged"]);

    let annotation = |attributes: &str, text: &str| {
        let kind = if attributes.contains("_REF=") { "REF" } else { "ALIGNABLE" };
        format!(
            "<ANNOTATION><{kind}_ANNOTATION {attributes}><ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>"
        )
    };
    let elan = format!(
        "<ANNOTATION_DOCUMENT><TIME_SLOT TIME_SLOT_ID=\"t\" TIME_VALUE=\"1500\"/>\n<TIER TIER_ID=\"a\" PARTICIPANT=\"母\">{}</TIER>\n\
         <TIER TIER_ID=\"b\" PARENT_REF=\"a\">{}</TIER></ANNOTATION_DOCUMENT>",
        annotation("ANNOTATION_ID=\"1\" TIME_SLOT_REF1=\"t\"", "(F え)&#39770;を焼く"),
        annotation("ANNOTATION_ID=\"2\" ANNOTATION_REF=\"1\"", "さかなをやく"),
    );
    assert_eq!(read("a", &elan, ""), [r#"え魚を焼く|{"tier":"a","speaker":"母","start":1.5}"#]);
    assert_eq!(read("a", &elan, "--tier b"), [r#"さかなをやく|{"tier":"b","speaker":"b","start":1.5}"#]);
}

#[test]
fn tabs_need_no_quoting_and_tables_no_header() {
    let sandbox = Sandbox::new();
    sandbox.write("a.tsv", "id\tsentence\tvotes\n1\t\"魚を焼く。\t2\n2\t肉を切る。\t0\n3\t米を炊く。\"\t1\n");
    sandbox.write("b.csv", "母,了解\n父,魚を焼く。\n母,米を炊く。\n");
    sandbox.write("c.tsv", "u1\t了解\nu2\t魚を焼く。\n");
    assert_eq!(sandbox.warnings("corpus add c a.tsv b.csv c.tsv"), "");
    assert_eq!(
        sandbox.sentences("c"),
        "\"魚を焼く。/肉を切る。/米を炊く。\"/了解/魚を焼く。/米を炊く。/了解/魚を焼く。"
    );
}

#[test]
fn depth_and_entities_are_refused() {
    let sandbox = Sandbox::new();
    let laughs: String =
        (1..10).map(|n| format!("<!ENTITY e{n} \"{}\">", format!("&e{};", n - 1).repeat(10))).collect();
    for (name, content, phrase) in [
        ("a.json", "[".repeat(200_000), "limit of 100"),
        ("a", "{\"a\":".repeat(200_000), "limit of 100"),
        ("a.jsonl", format!("{}1{}\n", "{\"a\":".repeat(9_000), "}".repeat(9_000)), "limit of 100"),
        ("a.xml", "<a>".repeat(200_000), "limit of 100"),
        (
            "a.eaf",
            format!("<?xml version=\"1.0\"?><!DOCTYPE a [<!ENTITY e0 \"あ\">{laughs}]><a>&e9;</a>"),
            "defines entities",
        ),
        ("a.xml", "<a>あの&outside;</a>".to_owned(), "no entity"),
    ] {
        sandbox.write(name, content);
        sandbox.fails(&format!("corpus add c {name}"), 1, &[&format!("{name}:1"), phrase]);
    }
}
