//! Compiles IPADIC into the tables that the binary embeds.
//!
//! `lindera-ipadic` 0.3.3 is the one package that holds all of IPADIC without downloading it.

#[path = "build/kanji_readings.rs"]
mod kanji_readings;
#[path = "src/japanese/dictionary/tables.rs"]
mod tables;
#[expect(dead_code, reason = "words are only looked up at run time")]
#[path = "src/japanese/dictionary/trie.rs"]
mod trie;

use std::collections::HashMap;
use std::error::Error;
use std::path::Path;

use lindera_core::core::character_definition::{CategoryId, CharacterDefinitions};
use lindera_core::core::word_entry::WordEntry;
use lindera_fst::Streamer;

use tables::{CONTEXTS, Character, CharacterClass, Entry, LISTED_CHARACTERS};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One JIS character each, which Windows and Unix converters map to different code points.
const TWO_SPELLINGS: [(char, char); 3] = [('\u{2212}', '\u{FF0D}'), ('\u{2014}', '\u{2015}'), ('\u{301C}', '\u{FF5E}')];

/// A line of MeCab's dictionary, whose left and right contexts are the same in IPADIC.
struct Line {
    surface: String,
    context: u16,
    cost: i16,
    features: String,
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let definitions = lindera_ipadic::char_def();
    let (mut lines, tags_by_context) = lexicon()?;
    lines.sort_by_cached_key(|line| trie::order(&line.surface));
    let surfaces: Vec<&str> = lines.iter().map(|line| line.surface.as_str()).collect();
    write("trie", &trie::build(&surfaces).ok_or("a word has too many entries")?)?;
    write("kanji_readings", &kanji_readings::learn(lines.iter().map(|line| (&*line.surface, &*line.features))))?;
    write("classes", &add_unknown_words(&definitions, &tags_by_context, &mut lines)?)?;
    write("characters", &characters(&definitions))?;
    let by_use = contexts_by_use(&lines);
    write("connection_costs", &connection_costs(&by_use)?)?;
    let mut numbers = [0; CONTEXTS];
    for (number, &context) in (0u16..).zip(&by_use) {
        numbers[usize::from(context)] = number;
    }
    write("contexts", &numbers)?;

    let mut entries = Vec::new();
    let mut features = String::new();
    let mut feature_starts = vec![0];
    for line in &lines {
        let context = numbers[usize::from(line.context)];
        entries.push(Entry { left_context: context, right_context: context, cost: line.cost });
        features += &line.features;
        feature_starts.push(u32::try_from(features.len())?);
    }
    write("entries", &entries)?;
    write("features", features.as_bytes())?;
    write("feature_starts", &feature_starts)
}

fn write<Row: bytemuck::Pod>(name: &str, rows: &[Row]) -> Result<()> {
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join(name), bytemuck::cast_slice(rows))?)
}

/// Also returns the part of speech that each context id stands for.
fn lexicon() -> Result<(Vec<Line>, HashMap<u16, String>)> {
    let trie = lindera_ipadic::prefix_dict();
    let offsets = lindera_ipadic::words_idx_data();
    let features = lindera_ipadic::words_data();
    // The era name is younger than IPADIC; Debian adds it with these costs.
    let mut lines = vec![Line {
        surface: "令和".into(),
        context: 1288,
        cost: 5904,
        features: "名詞,固有名詞,一般,*,*,*,令和,レイワ,レイワ".into(),
    }];
    let mut tags_by_context = HashMap::new();
    let mut surfaces = trie.fst.stream();
    while let Some((surface, value)) = surfaces.next() {
        let spellings = spellings(std::str::from_utf8(surface)?);
        let first = (value.value() >> 5) as usize;
        let length = (value.value() & 31) as usize;
        // Reverse order gives MeCab's choice among entries of equal cost.
        for index in (first..first + length).rev() {
            let WordEntry { word_id, cost_id: context, word_cost: cost } =
                WordEntry::deserialize(&trie.vals_data[index * WordEntry::SERIALIZED_LEN..]);
            let at = word_id.0 as usize * 4;
            let offset = u32::from_le_bytes(offsets[at..at + 4].try_into()?) as usize;
            let fields: Vec<String> = bincode::deserialize(&features[offset..])?;
            tags_by_context.entry(context).or_insert_with(|| fields[..4].join(","));
            for spelling in &spellings {
                lines.push(Line { surface: spelling.clone(), context, cost, features: fields.join(",") });
            }
        }
    }
    Ok((lines, tags_by_context))
}

fn spellings(surface: &str) -> Vec<String> {
    let mut all = vec![surface.to_owned()];
    for (one, other) in TWO_SPELLINGS {
        for (from, to) in [(one, other), (other, one)] {
            if surface.contains(from) {
                all.push(surface.replace(from, &to.to_string()));
            }
        }
    }
    all
}

/// IPADIC's contexts, roughly by how often random text would put one of their words into a lattice.
fn contexts_by_use(lines: &[Line]) -> Vec<u16> {
    let chance = |letter| if ('ぁ'..='ん').contains(&letter) { 0.02 } else { 0.0005 };
    let mut uses = [0.0; CONTEXTS];
    uses[0] = f64::INFINITY;
    for line in lines {
        uses[usize::from(line.context)] += line.surface.chars().map(chance).product::<f64>();
    }
    let mut contexts: Vec<u16> = (0..CONTEXTS as u16).collect();
    contexts.sort_by(|&a, &b| uses[usize::from(b)].total_cmp(&uses[usize::from(a)]));
    contexts
}

fn connection_costs(contexts: &[u16]) -> Result<Vec<i16>> {
    let matrix = lindera_ipadic::connection();
    let mut costs = Vec::new();
    for &left_context in contexts {
        for &right_context in contexts {
            costs.push(matrix.cost(right_context.into(), left_context.into()).try_into()?);
        }
    }
    Ok(costs)
}

fn characters(definitions: &CharacterDefinitions) -> Vec<Character> {
    let character = |code: u32| {
        // IPADIC lists U+00D0 as a space, by a slip for U+000D, and also as the letter Ð that it is.
        let code = if code == u32::from('Ð') { u32::from('Ñ') } else { code };
        // A surrogate is never met.
        let classes = definitions.lookup_categories(char::from_u32(code).unwrap_or_default());
        Character {
            classes: classes.iter().fold(0, |bits, class| bits | 1 << class.0),
            // The class that MeCab treats as a character's own is listed last.
            own_class: classes.last().map_or(0, |class| class.0 as u16),
        }
    };
    (0..LISTED_CHARACTERS as u32).map(character).collect()
}

/// Gives each class of characters the entries of its unknown words, after those of the known ones.
fn add_unknown_words(
    definitions: &CharacterDefinitions,
    tags_by_context: &HashMap<u16, String>,
    lines: &mut Vec<Line>,
) -> Result<Vec<CharacterClass>> {
    let unknown = lindera_ipadic::unknown_dict();
    let mut classes = Vec::new();
    for (index, (name, class)) in definitions.category_names.iter().zip(&definitions.category_definitions).enumerate() {
        let ids = unknown.lookup_word_ids(CategoryId(index));
        classes.push(CharacterClass {
            invoke: class.invoke.into(),
            group: class.group.into(),
            length: class.length,
            is_space: (name == "SPACE").into(),
            first_entry: lines.len() as u32,
            entries: ids.len() as u32,
        });
        for &id in ids {
            let WordEntry { cost_id: context, word_cost: cost, .. } = unknown.word_entry(id);
            let tags = tags_by_context.get(&context).ok_or("an unknown word has an unused context id")?;
            lines.push(Line { surface: String::new(), context, cost, features: format!("{tags},*,*,*") });
        }
    }
    Ok(classes)
}
