//! CaboCha's lattice format.

use std::fmt::Write;

use super::Exported;
use crate::japanese::{Bunsetsu, Mark, Morpheme, join_words};

/// What the format has no place for goes into comments, and marks into a tenth feature.
pub const TEXT_COMMENT: &str = "#! TEXT\t";
pub const NOTES_COMMENT: &str = "#! NOTES\t";
pub const MARK_FEATURE: &str = "mark:";

/// Plain text that reads back as it is gets no comment, so that other tools take the file too.
pub(super) fn write_with_comments(out: &mut String, sentence: &Exported<'_>) {
    if sentence.notes_are_new && (sentence.number > 1 || sentence.notes.len() > 1) {
        let _ = writeln!(out, "{NOTES_COMMENT}{}", serde_json::json!(sentence.notes));
    }
    if sentence.text != join_words(sentence.words.iter().map(|word| word.surface())) {
        let _ = writeln!(out, "{TEXT_COMMENT}{}", sentence.text);
    }
    write_sentence(out, sentence.words, sentence.chunks);
}

/// Appends one sentence, with IPADIC's nine feature columns.
pub fn write_sentence(out: &mut String, words: &[&Morpheme], chunks: &[Bunsetsu]) {
    for (index, chunk) in chunks.iter().enumerate() {
        let (content, function) = chunk.head_and_function(words);
        let head = chunk.head.map_or(-1, |head| head as i64);
        let _ = writeln!(out, "* {index} {head}D {content}/{function} 0.000000");
        for word in &words[chunk.span.clone()] {
            let fields = word.fields();
            let (third, fourth) = fields.pos_subdetail.split_once(',').unwrap_or((fields.pos_subdetail, ""));
            let features = [
                fields.pos,
                fields.pos_detail,
                third,
                fourth,
                fields.conjugation_type,
                fields.conjugation_form,
                fields.lemma,
                fields.reading,
                fields.pronunciation,
            ];
            let _ = write!(out, "{}\t{}", fields.surface, features.map(feature).join(","));
            if word.mark() != Mark::None {
                let _ = write!(out, ",{MARK_FEATURE}{}", serde_json::json!(word.mark()).as_str().unwrap_or_default());
            }
            out.push('\n');
        }
    }
    out.push_str("EOS\n");
}

fn feature(value: &str) -> String {
    match value {
        "" => "*".to_owned(),
        _ if value.contains([',', '"']) => format!("\"{}\"", value.replace('"', "\"\"")),
        _ => value.to_owned(),
    }
}
