//! CoNLL-U. A bunsetsu's words depend on its content word, and that on its head's.

use std::fmt::Write;

use serde_json::Value;

use super::Exported;
use crate::japanese::{Mark, Morpheme};

pub fn write(out: &mut String, sentence: &Exported<'_>) {
    let Exported { text, words, chunks, notes, .. } = *sentence;
    for (key, value) in notes.iter().filter(|_| sentence.notes_are_new) {
        let key = match &**key {
            "document" => "newdoc id".to_owned(),
            "text" | "sent_id" => format!("source_{key}"),
            other => other.replace(|c: char| c == '=' || c.is_control(), "_"),
        };
        // A string is written bare unless it would be read back as something else.
        let bare = value.as_str().filter(|text| {
            text.trim() == *text && !text.contains(char::is_control) && serde_json::from_str::<Value>(text).is_err()
        });
        let _ = writeln!(out, "# {key} = {}", bare.map_or_else(|| value.to_string(), String::from));
    }
    let _ = writeln!(out, "# sent_id = {}\n# text = {text}", sentence.number);
    let content: Vec<usize> = chunks.iter().map(|chunk| chunk.span.start + chunk.head_and_function(words).0).collect();
    for (chunk, &own) in chunks.iter().zip(&content) {
        for at in chunk.span.clone() {
            let word = words[at];
            let fields = words[at].fields();
            let upos = universal_tag(word);
            let (head, relation) = match (at == own, chunk.head, upos) {
                (true, Some(head), _) => (content[head] + 1, "dep"),
                (true, None, _) => (0, "root"),
                (false, _, "PUNCT") => (own + 1, "punct"),
                (false, _, "ADP") => (own + 1, "case"),
                (false, _, "AUX") => (own + 1, "aux"),
                (false, ..) => (own + 1, "dep"),
            };
            let levels = [fields.pos, fields.pos_detail]
                .into_iter()
                .chain(fields.pos_subdetail.split(','))
                .filter(|level| !level.is_empty());
            let xpos = Some(levels.collect::<Vec<_>>().join("-")).filter(|tags| !tags.is_empty()).unwrap_or("_".into());
            let mark = serde_json::json!(Some(word.mark()).filter(|&mark| mark != Mark::None));
            let misc = [
                ("BunsetuBILabel", if at == chunk.span.start { "B" } else { "I" }),
                ("ConjugationType", fields.conjugation_type),
                ("ConjugationForm", fields.conjugation_form),
                ("Mark", mark.as_str().unwrap_or("")),
                ("Pronunciation", fields.pronunciation),
                ("Reading", fields.reading),
                ("SpaceAfter", "No"),
            ];
            let misc: Vec<String> = misc
                .iter()
                .filter(|(_, value)| !value.is_empty() && !value.contains('|'))
                .map(|(key, value)| format!("{key}={value}"))
                .collect();
            let _ = writeln!(
                out,
                "{}\t{}\t{}\t{upos}\t{xpos}\t_\t{head}\t{relation}\t_\t{}",
                at + 1,
                fields.surface,
                fields.lemma,
                misc.join("|")
            );
        }
    }
    out.push('\n');
}

fn universal_tag(word: &Morpheme) -> &'static str {
    let class = word.class();
    let fields = word.fields();
    match fields.pos {
        _ if class.is_symbol() => "PUNCT",
        _ if class.is_number() => "NUM",
        _ if fields.pos == "代名詞" || fields.pos_detail == "代名詞" => "PRON",
        _ if fields.pos_detail == "固有名詞" => "PROPN",
        _ if class.is_noun() => "NOUN",
        _ if class.is_free_verb() => "VERB",
        _ if class.is_adjective() => "ADJ",
        "助詞" => "ADP",
        "助動詞" | "判定詞" | "動詞" => "AUX",
        "副詞" => "ADV",
        "連体詞" => "DET",
        "接続詞" => "CCONJ",
        "感動詞" | "フィラー" => "INTJ",
        _ => "X",
    }
}
