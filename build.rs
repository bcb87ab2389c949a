//! Compiles IPADIC into the dictionary that the binary embeds.
//!
//! `lindera-ipadic` 0.3.3 is the one package that holds all of IPADIC without downloading it.
//! Its tables are turned back into MeCab's four source texts, which vibrato then compiles.

use std::collections::HashMap;
use std::error::Error;
use std::fmt::Write;
use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use lindera_core::core::character_definition::{CategoryId, CharacterDefinitions};
use lindera_core::core::word_entry::WordEntry;
use lindera_fst::Streamer;
use vibrato_rkyv::SystemDictionaryBuilder;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// One JIS character each, which Windows and Unix converters map to different code points.
const TWO_SPELLINGS: [(char, char); 3] = [('\u{2212}', '\u{FF0D}'), ('\u{2014}', '\u{2015}'), ('\u{301C}', '\u{FF5E}')];

/// The era name is younger than IPADIC; Debian adds it with these costs.
const REIWA: &str = "令和,1288,1288,5904,名詞,固有名詞,一般,*,*,*,令和,レイワ,レイワ\n";

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let characters = lindera_ipadic::char_def();
    let (lexicon, tags_by_context) = lexicon()?;
    let dictionary = SystemDictionaryBuilder::from_readers(
        lexicon.as_bytes(),
        matrix()?.as_bytes(),
        character_classes(&characters)?.as_bytes(),
        unknown_words(&characters, &tags_by_context)?.as_bytes(),
    )?;
    let path = Path::new(&std::env::var("OUT_DIR")?).join("ipadic.dic");
    dictionary.write(BufWriter::new(File::create(path)?))?;
    Ok(())
}

/// Returns `lex.csv`, and the part of speech that each context id stands for.
fn lexicon() -> Result<(String, HashMap<u16, String>)> {
    let trie = lindera_ipadic::prefix_dict();
    let (offsets, features) = (lindera_ipadic::words_idx_data(), lindera_ipadic::words_data());
    let mut csv = String::from(REIWA);
    let mut tags_by_context = HashMap::new();
    let mut surfaces = trie.fst.stream();
    while let Some((surface, value)) = surfaces.next() {
        let spellings = spellings(std::str::from_utf8(surface)?);
        let (first, length) = ((value.value() >> 5) as usize, (value.value() & 31) as usize);
        // Reverse order gives MeCab's choice among entries of equal cost.
        for index in (first..first + length).rev() {
            let entry = WordEntry::deserialize(&trie.vals_data[index * WordEntry::SERIALIZED_LEN..]);
            let at = entry.word_id.0 as usize * 4;
            let offset = u32::from_le_bytes(offsets[at..at + 4].try_into()?) as usize;
            let fields: Vec<String> = bincode::deserialize(&features[offset..])?;
            let (context, cost) = (entry.cost_id, entry.word_cost);
            tags_by_context.entry(context).or_insert_with(|| fields[..4].join(","));
            for spelling in &spellings {
                writeln!(csv, "\"{spelling}\",{context},{context},{cost},{}", fields.join(","))?;
            }
        }
    }
    Ok((csv, tags_by_context))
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

fn matrix() -> Result<String> {
    let costs = lindera_ipadic::connection();
    let size = costs.backward_size;
    let mut text = format!("{size} {size}\n");
    for right in 0..size {
        for left in 0..size {
            writeln!(text, "{right} {left} {}", costs.cost(right, left))?;
        }
    }
    Ok(text)
}

fn character_classes(characters: &CharacterDefinitions) -> Result<String> {
    let mut text = String::new();
    for (name, class) in characters.category_names.iter().zip(&characters.category_definitions) {
        let (invoke, group) = (u8::from(class.invoke), u8::from(class.group));
        writeln!(text, "{name} {invoke} {group} {}", class.length)?;
    }
    for character in '\0'..='\u{FFFF}' {
        let classes = characters.lookup_categories(character);
        // The class that MeCab treats as a character's own is listed last.
        let names: Vec<_> = classes.iter().rev().map(|&id| characters.category_name(id)).collect();
        writeln!(text, "0x{:04X} {}", u32::from(character), names.join(" "))?;
    }
    Ok(text)
}

fn unknown_words(characters: &CharacterDefinitions, tags_by_context: &HashMap<u16, String>) -> Result<String> {
    let unknown = lindera_ipadic::unknown_dict();
    let mut text = String::new();
    for (class, name) in characters.category_names.iter().enumerate() {
        for &id in unknown.lookup_word_ids(CategoryId(class)) {
            let WordEntry { cost_id, word_cost, .. } = unknown.word_entry(id);
            let tags = tags_by_context.get(&cost_id).ok_or("an unknown word has an unused context id")?;
            writeln!(text, "{name},{cost_id},{cost_id},{word_cost},{tags},*,*,*")?;
        }
    }
    Ok(text)
}
