//! Rare shapes of subtitles, annotations, archives and text, each of which once lost or invented words.

use std::io::Write;

use crate::support::Sandbox;

fn sentences_of(name: &str, content: impl AsRef<[u8]>) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write(name, content);
    sandbox.text(&format!("corpus add c {name}"));
    sandbox.rows("SELECT text, coalesce(metadata ->> 'speaker', '') FROM sentences JOIN documents USING (corpus, document) ORDER BY sentences.id")
}

#[test]
fn subtitles_lose_their_markup_and_keep_their_voices_apart() {
    let vtt = "WEBVTT\n\n00:01.000 --> 00:02.000\n<v 母>魚を<ruby>焼<rt.small>や</rt></ruby>く。</v><v 父>Tom&apos;sで買う。</v>\n";
    assert_eq!(sentences_of("a.vtt", vtt), ["魚を焼く。|母", "Tom'sで買う。|父"]);
    let event = |text: &str| format!("Dialogue: 0,0:00:01.00,0:00:02.00,Default,,0,0,0,,{text}\n");
    let events = ["{\\p4}m 0 0 l 9 9", "..........", "{\\pos(1,2)}魚を焼く。"].map(event).concat();
    assert_eq!(sentences_of("a.ass", format!("[Script Info]\n[Events]\n{events}")), ["魚を焼く。|"]);
}

#[test]
fn elan_tiers_are_read_whatever_their_names_order_and_times() {
    let annotation = |kind: &str, attributes: &str, text: &str| {
        format!(
            "<ANNOTATION><{kind}_ANNOTATION {attributes}><ANNOTATION_VALUE>{text}</ANNOTATION_VALUE></{kind}_ANNOTATION></ANNOTATION>"
        )
    };
    let timed = |id: &str, from: u32, to: u32, text: &str| {
        annotation("ALIGNABLE", &format!("ANNOTATION_ID='{id}' TIME_SLOT_REF1='t{from}' TIME_SLOT_REF2='t{to}'"), text)
    };
    let file = |tiers: String| {
        let slots =
            [1, 2, 3, 4].map(|slot| format!("<TIME_SLOT TIME_SLOT_ID='t{slot}' TIME_VALUE='{slot}000'/>")).concat();
        format!(
            "<?xml version='1.0'?><ANNOTATION_DOCUMENT><TIME_ORDER>{slots}</TIME_ORDER>{tiers}</ANNOTATION_DOCUMENT>"
        )
    };
    let later = annotation("REF", "ANNOTATION_ID='r' ANNOTATION_REF='p'", "米を炊く。");
    let tiers = format!(
        "<TIER TIER_ID='Taro' PARENT_REF='turns'>{later}</TIER><TIER TIER_ID='Kanako'>{}</TIER><TIER TIER_ID='turns'>{}</TIER>",
        timed("k", 1, 2, "魚を焼く。"),
        timed("p", 3, 4, "2")
    );
    assert_eq!(sentences_of("a.eaf", file(tiers)), ["魚を焼く。|Kanako", "米を炊く。|Taro"]);

    let words =
        [timed("a", 1, 8, "魚"), timed("b", 8, 9, "を"), timed("c", 9, 2, "焼く"), timed("d", 3, 4, "はい")].concat();
    assert_eq!(
        sentences_of("b.eaf", file(format!("<TIER TIER_ID='words'>{words}</TIER>"))),
        ["魚を焼く|words", "はい|words"]
    );
}

#[test]
fn a_zip_from_windows_gives_just_its_texts() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("@@@@@@", "魚を焼く。"), ("notes\\README.txt", "説明です。"), ("notes\\.hidden", "隠す。")]
    {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let mut bytes = archive.finish().unwrap().into_inner();
    // The name stands in two places. In Shift_JIS it ends in the byte of a backslash.
    while let Some(at) = bytes.windows(6).position(|window| window == b"@@@@@@") {
        bytes[at..at + 6].copy_from_slice(&encoding_rs::SHIFT_JIS.encode("予定表").0);
    }
    assert_eq!(sentences_of("a.zip", bytes), ["魚を焼く。|"]);
}

#[test]
fn the_letter_eth_is_no_space() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "Ðong Naiに行く");
    assert_eq!(sandbox.text("corpus export c").trim(), "Ðong Nai に 行く");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_names_the_file() {
    let sandbox = Sandbox::with(&["set-a"]);
    sandbox.text("lm build m --from set-a");
    for command in ["lm export m", "corpus export set-a"] {
        sandbox.fails(&format!("{command} --output /dev/full"), 1, &["/dev/full: ", "free some space"]);
    }
}

#[test]
fn a_program_can_go_back_to_one_document_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "魚を焼く。\n\n米を炊く。\n");
    sandbox.text("corpus add c a.txt --documents paragraph");
    let request = iikae::AddCorpus::new("c", [sandbox.path("a.txt")]).with_documents(iikae::Documents::File);
    iikae::Workspace::open(sandbox.path("iikae.db")).unwrap().run(&request).unwrap();
    assert_eq!(sandbox.number("SELECT count(*) FROM documents"), 1.0);
}

#[test]
fn a_zip_with_two_files_of_one_name_is_refused_rather_than_half_read() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [("talk-1.txt", "魚を焼く。"), ("talk-2.txt", "米を炊く。")] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    let mut bytes = archive.finish().unwrap().into_inner();
    while let Some(at) = bytes.windows(6).position(|window| window == b"talk-2") {
        bytes[at + 5] = b'1';
    }
    let sandbox = Sandbox::new();
    sandbox.write("a.zip", bytes);
    sandbox.fails("corpus add c a.zip", 1, &["a.zip", "several files of one name", "unpack it"]);
}
