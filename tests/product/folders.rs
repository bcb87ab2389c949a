//! Folders and archives as people have them.

use std::io::{Cursor, Write};

use crate::support::Sandbox;

const FIRST: &str = "朝は台所で魚を焼きました。\n昼は庭で肉を切りました。\n";
const SECOND: &str = "夜は米を炊きます。\n";

pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in files {
        // The builder itself would refuse a name that leaves the folder.
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        archive.append(&header, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Deflated),
            )
            .unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_folder_and_its_archives_give_the_same_text() {
    let sandbox = Sandbox::new();
    let packed = gzip(&encoding_rs::SHIFT_JIS.encode(SECOND).0);
    let files: [(&str, &[u8]); 7] = [
        ("talks/b.txt.gz", &packed),
        ("talks/a.txt", FIRST.as_bytes()),
        ("talks/a.wav", b"RIFF\0\0\0\0\0\0\0\0\0\0\0\0"),
        ("talks/README.ja.md", "これは説明です。".as_bytes()),
        ("talks/LICENSE", b"All rights reserved."),
        ("talks/.hidden", b"\0\0"),
        ("talks/slides.pdf", b"%PDF-1.4"),
    ];
    for (name, content) in files.iter() {
        sandbox.write(name, content);
    }
    sandbox.write("talks.tgz", gzip(&tar(&files)));
    sandbox.write("talks.zip", zip(&files));
    for name in ["talks", "talks.tgz", "talks.zip"] {
        let output = sandbox.run(&format!("corpus add {name} {name}"));
        let said = String::from_utf8_lossy(&output.stderr);
        for phrase in ["skipped 1 audio", "skipped 2 README or licence", "warning: ", "skipped 1 PDF"] {
            assert!(said.contains(phrase), "{said}");
        }
        assert_eq!(sandbox.sentences(name), format!("{FIRST}{SECOND}").trim().replace('\n', "/"));
        assert_eq!(sandbox.json(&format!("corpus add {name} {name}"))["rows_changed"], 0);
    }
    let members = "SELECT metadata ->> 'member', sentences FROM documents WHERE corpus = 'talks.zip'";
    assert_eq!(sandbox.rows(members), ["talks/a.txt|2", "talks/b.txt.gz|1"]);
    sandbox.all(&["replay 3", "replay 5 --original-inputs", "corpus add named talks/README.ja.md"]);
    assert_eq!(sandbox.sentences("named"), "これは説明です。");
}

#[test]
fn a_fault_in_an_archive_names_its_file() {
    let sandbox = Sandbox::new();
    sandbox.write("a.zip", zip(&[("x/b.csv", "id,text\n1,はい,行く\n".as_bytes())]));
    sandbox.fails("corpus add c a.zip", 1, &["a.zip/x/b.csv:2"]);
    sandbox.write("a.docx", zip(&[("[Content_Types].xml", b"<a/>")]));
    sandbox.fails("corpus add c a.docx", 1, &["Office"]);
    sandbox.write("cut.tar", &tar(&[("a.txt", FIRST.repeat(20).as_bytes())])[..900]);
    sandbox.fails("corpus add c cut.tar", 1, &["cut.tar", "cut short"]);
}

#[test]
fn no_name_in_an_archive_decides_where_anything_is_written() {
    let sandbox = Sandbox::new();
    let outside = sandbox.path("absolute.txt");
    let files = [("../../up.txt", FIRST.as_bytes()), (outside.to_str().unwrap(), SECOND.as_bytes())];
    sandbox.write("temporary/inner/keep", "");
    for (name, archive) in [("a.tar", tar(&files)), ("a.zip", zip(&files))] {
        sandbox.write(name, archive);
        let mut add = sandbox.command(&["corpus", "add", name, name]);
        assert!(add.env("TMPDIR", sandbox.path("temporary/inner")).output().unwrap().status.success());
        assert!(sandbox.sentences(name).contains("魚を焼きました"));
    }
    assert!(!outside.exists());
    assert_eq!(walkdir::WalkDir::new(sandbox.path("temporary")).into_iter().count(), 3);
}

#[test]
fn bombs_are_refused() {
    let sandbox = Sandbox::new();
    let much = "あ\n".repeat(16 << 20).into_bytes();
    let parts: Vec<(&str, &[u8])> = much.chunks(1 << 20).map(|part| ("a.txt", part)).collect();
    let inner = gzip(&much);
    for (name, bomb) in [
        ("one.zip", zip(&[("a.txt", &much)])),
        ("many.tgz", gzip(&tar(&parts))),
        ("inner.tar", tar(&[("a.txt.gz", &inner)])),
    ] {
        sandbox.write(name, bomb);
        sandbox.fails(&format!("corpus add c {name}"), 1, &[name, "100 times its size"]);
    }
    sandbox.write("nested.zip", zip(&[("a.txt", SECOND.as_bytes()), ("b.zip", &zip(&[("c.txt", FIRST.as_bytes())]))]));
    assert!(sandbox.warnings("corpus add c nested.zip").contains("within an archive"));
}

#[test]
fn unfinished_parts_of_spark_are_not_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("out/part-00000", "魚\t3\n");
    sandbox.write("out/_SUCCESS", "");
    sandbox.write("out/_temporary/0/attempt_1/part-00000", "魚\t3\n");
    assert!(sandbox.warnings("counts import c out").contains("_temporary is skipped"));
    assert_eq!(sandbox.number("SELECT count FROM ngram_counts WHERE ngram = '魚'"), 3.0);
}
