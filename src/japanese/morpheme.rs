//! A morpheme with its tags.

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::fields::{Fields, Mark};
use super::fold::fold_word;
use super::kana::to_katakana;
use super::word_class::WordClass;

/// Ends the language-model word of a marked filler, so that the filler あの differs from "that".
pub const FILLER_SUFFIX: &str = "+フィラー";

const FIELD_COUNT: usize = 9;

/// A morpheme type. Equal tokens share one value, so all that can be is worked out once, here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Morpheme {
    /// The fields, each followed by a tab.
    text: Box<str>,
    ends: [u32; FIELD_COUNT],
    digest: u64,
    mark: Mark,
    class: WordClass,
}

impl Morpheme {
    pub fn new(fields: Fields<'_>, mark: Mark) -> Self {
        let values = [
            fields.surface,
            if fields.lemma.is_empty() { fields.surface } else { fields.lemma },
            fields.pos,
            fields.pos_detail,
            fields.pos_subdetail,
            fields.conjugation_type,
            fields.conjugation_form,
            fields.reading,
            fields.pronunciation,
        ];
        let mut text = String::with_capacity(values.iter().map(|value| value.len() + 1).sum());
        let ends = values.map(|value| {
            text.push_str(value);
            text.push('\t');
            text.len() as u32 - 1
        });
        Morpheme {
            digest: xxh3_64_with_seed(text.as_bytes(), mark as u64),
            text: text.into(),
            ends,
            mark,
            class: WordClass::of(&Fields { lemma: values[1], ..fields }, mark),
        }
    }

    /// One word made of several morphemes. Japanese is head-final, so it takes the last one's tags.
    pub fn joined<'a>(surface: &str, parts: impl IntoIterator<Item = &'a Morpheme>) -> Self {
        let parts: Vec<Fields<'_>> = parts.into_iter().map(Morpheme::fields).collect();
        let head = parts.last().copied().unwrap_or_default();
        let surface = fold_word(surface);
        let lemma = format!("{}{}", surface.strip_suffix(head.surface).unwrap_or(""), head.lemma);
        let reading = joined_sound(parts.iter().map(|part| (part.surface, part.reading)));
        let pronunciation = joined_sound(parts.iter().map(|part| (part.surface, part.pronunciation)));
        let mut fields =
            Fields { surface: &surface, lemma: &lemma, reading: &reading, pronunciation: &pronunciation, ..head };
        // A stem with its suffix can stand alone.
        if parts.len() > 1 && (head.pos, head.pos_detail) == ("名詞", "接尾") {
            fields.pos_detail = "一般";
            fields.pos_subdetail = "";
        }
        Morpheme::new(fields, Mark::None)
    }

    fn field(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before] + 1);
        &self.text[start as usize..self.ends[index] as usize]
    }

    pub fn fields(&self) -> Fields<'_> {
        Fields {
            surface: self.field(0),
            lemma: self.field(1),
            pos: self.field(2),
            pos_detail: self.field(3),
            pos_subdetail: self.field(4),
            conjugation_type: self.field(5),
            conjugation_form: self.field(6),
            reading: self.field(7),
            pronunciation: self.field(8),
        }
    }

    pub fn surface(&self) -> &str {
        self.field(0)
    }

    pub fn lemma(&self) -> &str {
        self.field(1)
    }

    pub fn mark(&self) -> Mark {
        self.mark
    }

    pub fn class(&self) -> WordClass {
        self.class
    }

    /// A hash of every field and the mark. Databases store it, so its definition is frozen.
    pub fn digest(&self) -> u64 {
        self.digest
    }

    /// Whether a transcriber or the analyser took this for a filler.
    pub fn is_filler(&self) -> bool {
        self.class == WordClass::Filler
    }

    /// The word that language models see.
    pub fn word(&self) -> std::borrow::Cow<'_, str> {
        match self.mark {
            Mark::Filler => format!("{}{FILLER_SUFFIX}", self.surface()).into(),
            _ => self.surface().into(),
        }
    }
}

/// Joins the sounds of (surface, sound) pairs. Kana sound as they are written; a part with no
/// known sound leaves the whole without one.
fn joined_sound<'a>(parts: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let sound = |(surface, sound): (&str, &str)| match sound {
        "" => to_katakana(surface),
        _ => Some(sound.to_owned()),
    };
    parts.map(sound).collect::<Option<String>>().unwrap_or_default()
}

impl serde::Serialize for Morpheme {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Marked<'a> {
            #[serde(flatten)]
            fields: Fields<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            mark: Option<Mark>,
        }
        Marked { fields: self.fields(), mark: Some(self.mark).filter(|&mark| mark != Mark::None) }.serialize(serializer)
    }
}
