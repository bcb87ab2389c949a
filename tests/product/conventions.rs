//! What stands in a text besides speech is taken out, in any container; prose comes through whole.

use serde_json::{Value, json};

use crate::support::Sandbox;

const SAID: &str = "朝は魚を焼きました。/昼は肉を切ります。/夜は米を炊きます。";

/// Each convention with the three sentences as it would write them.
pub const WRITTEN: [(&str, &str); 27] = [
    ("ids", "REC_001:朝は魚を焼きました。\nREC_002:昼は肉を切ります。\nREC_003:夜は米を炊きます。"),
    ("ids", "朝は魚を焼きました。 (sp1-001)\n昼は肉を切ります。 (sp1-002)\n夜は米を炊きます。 (sp2-001)"),
    ("ids", "0001 朝は魚を焼きました。\n0002 昼は肉を切ります。\n0003 夜は米を炊きます。"),
    (
        "readings",
        "朝は魚を焼きました。|アサワサカナヲヤキマシタ。\n昼は肉を切ります。|ヒルワニクヲキリマス。\n夜は米を炊きます。|ヨルワコメヲタキマス。",
    ),
    ("speakers", "母：朝は魚を焼きました。\n父：昼は肉を切ります。\n母：夜は米を炊きます。"),
    ("speakers", "M01: 朝は魚を焼きました。\n昼は肉を切ります。\nF02: 夜は米を炊きます。"),
    ("speakers", "【母】朝は魚を焼きました。\n【父】昼は肉を切ります。\n【母】夜は米を炊きます。"),
    ("speakers", "母「朝は魚を焼きました。」\n父「昼は肉を切ります。」\n母「夜は米を炊きます。」"),
    (
        "speakers",
        "○委員長（甲野一郎君）　朝は魚を焼きました。\n　昼は肉を切ります。\n○乙野国務大臣　夜は米を炊きます。",
    ),
    ("speakers", "○甲野委員朝は魚を焼きました。\n○乙野（花）大臣昼は肉を切ります。\n○甲野委員夜は米を炊きます。"),
    ("speakers", "田中：朝は魚を焼きました。\n鈴木：昼は肉を切ります。\n佐藤：夜は米を炊きます。"),
    ("speakers", "母\n朝は魚を焼きました。\n父\n昼は肉を切ります。\n母\n夜は米を炊きます。\n父\n（笑）"),
    ("speakers", "――朝は魚を焼きました。\n山田　昼は肉を切ります。\n――夜は米を炊きます。\n山田　（笑）"),
    (
        "headers",
        "＠収録日：四月\n朝は魚を焼きました。\n％ｃｏｍ：台所で。\n昼は肉を切ります。\n夜は米を炊きます。\n＠ＥＮＤ",
    ),
    ("headers", "# S-ID:w1-1 KNP:5\n朝は魚を焼きました。\n# S-ID:w1-2\n昼は肉を切ります。\n夜は米を炊きます。"),
    (
        "events",
        "朝は（うん）魚を焼きました。＜笑い＞。\n昼は＊＊＊肉を（そうかな）切ります。\n＜テープ交換＞\n夜は米を炊きます。（＜笑い＞）",
    ),
    ("events", "[Music]\n朝は魚を焼きました。（拍手）\n♪～\n昼は肉を切ります。\n夜は米を炊きます。"),
    (
        "times",
        "[0.00s -> 1.50s] 朝は魚を焼きました。\n[1.50s -> 3.00s] 昼は肉を切ります。\n[3.00s -> 4.00s] 夜は米を炊きます。",
    ),
    ("times", "0:01\n朝は魚を焼きました。\n0:04\n昼は肉を切ります。\n1:00:09\n夜は米を炊きます。"),
    ("times", "話者 1 00:01\n朝は魚を焼きました。\n話者 2 00:05\n昼は肉を切ります。\n夜は米を炊きます。"),
    ("ruby", "朝は魚《さかな》を焼きました。\n昼は｜肉《にく》を切ります。\n夜は米を炊《た》きます。"),
    ("ruby", "朝(あさ)は魚(さかな)を焼きました。\n昼(ひる)は肉(にく)を切ります。\n夜(よる)は米(こめ)を炊きます。"),
    (
        "aozora",
        "台所\n作者\n----------\n【テキスト中に現れる記号について】\n《》：ルビ\n----------\n［＃２字下げ］朝は魚を焼きました。\n昼は※［＃「冂＜人」、U+8089、1-2］を切ります。\n夜は米を炊きます。\n底本：「台所集」\n入力：某",
    ),
    (
        "wrappers",
        "<doc id=\"7\" title=\"料理\">\n料理\n朝は魚を焼きました。昼は肉を切ります。\n</doc>\n<doc id=\"8\" title=\"米\">\n夜は米を炊きます。\n</doc>",
    ),
    (
        "wrappers",
        "_START_ARTICLE_\n料理\n_START_PARAGRAPH_\n朝は魚を焼きました。_NEWLINE_昼は肉を切ります。\n_START_SECTION_ 夕飯 _START_PARAGRAPH_ 夜は米を炊きます。",
    ),
    ("wraps", "朝は魚を焼きました。昼は肉\nを切ります。夜は米を炊きま\nす。"),
    ("csj", "朝は(W サガナ;魚)を焼きました。<H>昼は肉を(? 切り)ます。\n夜は(L 米を炊きます。)"),
];

fn escaped(text: &str) -> String {
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// The same lines as text, as one cell, as records, and as elements.
fn containers(text: &str) -> [(&'static str, String); 5] {
    let records: Vec<Value> = text.lines().map(|line| json!({ "text": line })).collect();
    let elements: String = text.lines().map(|line| format!("<u>{}</u>\n", escaped(line))).collect();
    [
        ("txt", text.to_owned()),
        ("csv", format!("day,text\n1,\"{}\"\n", text.replace('"', "\"\""))),
        ("json", json!({ "talk": { "body": text } }).to_string()),
        ("jsonl", records.iter().map(|record| format!("{record}\n")).collect()),
        ("xml", format!("<?xml version=\"1.0\"?>\n<talk>\n{elements}</talk>")),
    ]
}

#[test]
fn every_convention_works_in_every_container_and_can_be_turned_off() {
    let sandbox = Sandbox::new();
    for (index, (convention, text)) in WRITTEN.into_iter().enumerate() {
        for (extension, content) in containers(text) {
            // A sentence does not run on from one record to the next, and such a file has no tags to split at.
            if (convention == "wraps" && ["jsonl", "xml"].contains(&extension))
                || (convention, extension) == ("csj", "txt")
            {
                continue;
            }
            let name = format!("{index}.{extension}");
            sandbox.write(&name, content);
            let added = sandbox.json(&format!("corpus add {name} {name}"));
            assert_eq!((sandbox.sentences(&name), &added["warnings"]), (SAID.to_owned(), &json!([])), "{name}: {text}");
            let removed = added["files"][0]["removed"].as_array().unwrap();
            assert!(removed.iter().any(|removal| removal["convention"] == convention), "{name}: {removed:?}");
        }
        sandbox.text(&format!("corpus add {index}.csv {index}.csv --conventions no-{convention}"));
        assert_ne!(sandbox.sentences(&format!("{index}.csv")), SAID, "{convention}");
    }
}

#[test]
fn what_is_removed_is_counted() {
    let sandbox = Sandbox::new();
    let added = sandbox.add("c", WRITTEN[4].1);
    let expected = json!([{ "convention": "speakers", "lines": 3, "characters": 6, "example": "母：" }]);
    assert_eq!(added["files"][0]["removed"], expected);
    assert!(!sandbox.rows("SELECT result FROM runs")[0].contains('母'));
    let said = sandbox.text("corpus add d c.txt");
    assert!(said.contains("speakers: removed 6 character(s) from 3 line(s)"), "{said}");
}

#[test]
fn prose_comes_through_whole() {
    let sandbox = Sandbox::new();
    for (index, prose) in [
        "開場は9:30です。\n注意：飲食はできません。\n奈良（古い都）を歩く。\n比は３：１だ。\n《春》という絵を見た。",
        "○持ち物について\n○教育委員会の方針\n〇・五度上がった。\n○山田君は来ない。\n雨なら中止する。\n傘を持つ。",
        "魚：水に住む動物。\n肉：動物の体。\n米：稲の実。\n麦：畑の作物。\nこれらを食べる。\n残さず食べる。\nよく噛む。\n席を立つ。",
        "2020 年に店を開いた。\n1998 年に家を建てた。\n2011 年に本を書いた。",
        "東京：晴れです。\n大阪：雨です。",
        "材料\n魚を二匹使う。\n手順\nよく焼く。",
        "魚を焼くよ\nハイ\n皿を出して\nウン\nハイ\n食べよう\nウン\nおいしいね",
        "PS5 を買った。\niPhone15 を売った。",
        "@taro 今日は行けません。\nまた誘ってください。\n# 予定\n明日は空いています。",
        "雪舟（せっしゅう）は画家である。\n備中に生まれた。\n京都で学んだ。",
        "（１）魚を焼く。\n皿に盛る。\n（１）肉を切る。\n（２）鍋に入れる。\n火にかける。\n蓋をする。",
        "彼は「行こう」\n彼女は「いやだ」\n彼は「では待とう」",
    ]
    .into_iter()
    .enumerate()
    {
        let added = sandbox.add(&format!("c{index}"), prose);
        assert_eq!(sandbox.sentences(&format!("c{index}")), prose.replace('\n', "/"));
        assert_eq!(added["warnings"], json!([]), "{prose}");
    }
}

#[test]
fn a_sentence_that_is_wrapped_by_itself_is_joined() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "朝は台所で大きな魚を\n三匹も焼いてから皿に\n盛った。\n夜は庭先で白い米を炊\nいた。");
    assert_eq!(sandbox.sentences("c"), "朝は台所で大きな魚を三匹も焼いてから皿に盛った。/夜は庭先で白い米を炊いた。");
}

#[test]
fn ids_speakers_and_times_can_be_queried() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.txt",
        "[00:01.500 --> 01:02.000] u_1 A: 魚を焼く。\n肉も焼く。\n[01:02.000 --> 01:05.000] u_2 B: 米を炊く。\n",
    );
    sandbox.text("corpus add c a.txt --conventions times,ids,speakers");
    let query =
        "SELECT metadata ->> 'utterance', metadata ->> 'speaker', metadata ->> 'start', metadata ->> 'end', text
                 FROM sentences JOIN documents USING (corpus, document)";
    assert_eq!(
        sandbox.rows(query),
        ["u_1|A|1.5|62.0|魚を焼く。", "u_1|A|1.5|62.0|肉も焼く。", "u_2|B|62.0|65.0|米を炊く。"]
    );
}

#[test]
fn an_explicit_format_of_lines_or_tokens_is_literal_and_options_are_remembered() {
    let sandbox = Sandbox::new();
    let text = "u_1 魚 を 焼く 。 肉 も\nu_2 米 を 炊く";
    sandbox.write("a.txt", text);
    for (options, words) in [
        ("", "魚 を 焼く 。 肉 も\n米 を 炊く"),
        (" --format tokens", text),
        (" --conventions ids", "魚 を 焼く 。 肉 も\n米 を 炊く"),
        (" --strip (?<dish>[魚米])", "を 焼く 。 肉 も\nを 炊く"),
        (" --note again", "を 焼く 。 肉 も\nを 炊く"),
        (" --detect --format lines", "u _ 1 魚 を 焼く 。 肉 も\nu _ 2 米 を 炊く"),
    ] {
        sandbox.text(&format!("corpus add c a.txt{options}"));
        assert_eq!(sandbox.text("corpus export c").trim(), words, "{options}");
    }
    sandbox.all(&["replay 1", "replay 4", "replay 4 --original-inputs", "restore 4 --output then.db"]);
    assert!(sandbox.text("sql --db then.db SELECT(metadata)FROM(documents)").contains("\"dish\":\"魚\""));
    sandbox.fails("corpus add c a.txt --strip (", 2, &["no regular expression"]);
    sandbox.fails("corpus add c a.txt --conventions names", 2, &["speakers"]);
}

#[test]
fn captions_are_counted_once_and_sentences_run_on() {
    let sandbox = Sandbox::new();
    let cues = |cues: &[&str]| -> String {
        let cue = |(at, text)| format!("00:{at:02}.000 --> 00:{:02}.000\n{text}\n\n", at + 1);
        format!("WEBVTT\n\n{}", cues.iter().enumerate().map(cue).collect::<String>())
    };
    let rolling = [
        " \n魚を<00:00.500><c>焼く</c>",
        "魚を焼く\n ",
        "魚を焼く\nはい",
        "はい\n ",
        "はい\nはい",
        "はい\n ",
        "はい\n[拍手]",
    ];
    sandbox.add("rolling", &cues(&rolling));
    assert_eq!(sandbox.sentences("rolling"), "魚を焼く/はい/はい");

    let broadcast = [
        "(ドアの音)",
        "(母)魚(さかな)を➡",
        "焼いたよ\n（父）ほう",
        "",
        "NOTE 見直す",
        "<v 子>いい匂い\n\nおなかすいた",
    ];
    sandbox.add("broadcast", &cues(&broadcast).replace("00:04.000 --> 00:05.000\n", ""));
    let query = "SELECT metadata ->> 'speaker', metadata ->> 'start', metadata ->> 'end', text
                 FROM sentences JOIN documents USING (corpus, document) WHERE corpus = 'broadcast'";
    assert_eq!(sandbox.rows(query), ["母|1.0|3.0|魚を焼いたよ", "父|2.0|3.0|ほう", "子|5.0|6.0|いい匂いおなかすいた"]);
}

#[test]
fn a_split_keeps_the_turns_of_a_talk_together() {
    let sandbox = Sandbox::new();
    for talk in 0..5 {
        sandbox.write(
            &format!("talks/{talk}.txt"),
            format!("A：{talk}匹の魚を焼く。\nB：{talk}皿の肉を切る。\nA：{talk}合の米を炊く。"),
        );
    }
    sandbox.all(&["corpus add c talks", "corpus split c", "corpus add one talks/0.txt", "corpus split one"]);
    let sizes = "SELECT corpus, count(DISTINCT path), sum(sentences) FROM documents WHERE corpus LIKE '%-%' GROUP BY 1";
    assert_eq!(
        sandbox.rows(sizes),
        ["c-dev|1|3", "c-test|1|3", "c-train|3|9", "one-dev|1|1", "one-test|1|1", "one-train|1|1"]
    );
}

/// The request is made as the first release stored it, with no word of an edition.
#[test]
fn a_recipe_of_the_first_release_reads_as_it_did() {
    let sandbox = Sandbox::new();
    sandbox.write("talks/a.txt", "A：魚を焼く．肉も焼く．\nB：米を炊く。\n");
    sandbox.write("talks/README", "説明です。");
    let old: iikae::AddCorpus =
        serde_json::from_value(json!({ "name": "c", "paths": [sandbox.path("talks")] })).unwrap();
    iikae::Workspace::open(sandbox.path("iikae.db")).unwrap().run(&old).unwrap();
    assert_eq!(sandbox.sentences("c"), "説明です。/A：魚を焼く．肉も焼く．/B：米を炊く。");
    assert_eq!(sandbox.json("corpus add c talks")["rows_changed"], 0);
    sandbox.all(&["corpus add c talks --detect", "replay 1", "replay 1 --original-inputs"]);
    assert_eq!(sandbox.sentences("c"), "説明です。/魚を焼く．/肉も焼く．/米を炊く。");
}
