//! CaboCha's lattice format.

use std::fmt::Write;

use crate::japanese::{Bunsetsu, Morpheme};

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
            let _ = writeln!(out, "{}\t{}", fields.surface, features.map(feature).join(","));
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
