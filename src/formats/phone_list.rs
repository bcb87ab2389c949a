//! An acoustic model's list of phones: Julius's `-hlist` file, or Kaldi's `phones.txt`.

use std::collections::HashSet;

use super::decode::{Footprint, Holding, Input, Lines};
use crate::error::{Error, Result};
use crate::japanese::pronunciation::{PAUSE, PhoneInventory};

/// Kaldi marks where in a word a phone stands.
const POSITION_SUFFIXES: [&str; 4] = ["_B", "_I", "_E", "_S"];

/// In lower case, and in the order in which they are preferred.
const PAUSES: [&str; 4] = [PAUSE, "sil", "pau", "sile"];
const NOISES: [&str; 5] = ["spn", "gbg", "unk", "oov", "nsn"];
const OTHER_SILENCES: [&str; 4] = ["silb", "lau", "laughter", "noise"];

pub struct PhoneList {
    pub inventory: PhoneInventory,
    /// The phones of silence and noise, in the list's order.
    pub silences: Vec<String>,
    /// The other phones, likewise.
    pub sounds: Vec<String>,
    /// Whether each phone has a variant for each place in a word.
    pub has_positions: bool,
    /// Whether it numbers its phones and has disambiguation symbols, as Kaldi's does.
    pub is_symbol_table: bool,
}

impl PhoneList {
    /// Reads the first column.
    pub fn read(input: &Input) -> Result<PhoneList> {
        let names = first_column(input)?;
        let plain: Vec<&str> = names.iter().map(|name| without_position(name)).collect();
        let inventory = PhoneInventory::of_names(plain.iter().copied());
        if let Some(vowel) = ["a", "i", "u", "e", "o"].into_iter().find(|vowel| !inventory.has_phone(vowel)) {
            return Err(Error::input(format!("{}: there is no phone {vowel}; {REMEDY}", input.name)));
        }
        let has_positions = names.iter().any(|name| without_position(name) != name);
        let is_symbol_table = names.iter().any(|name| name == "#0");
        let mut list =
            PhoneList { inventory, silences: Vec::new(), sounds: Vec::new(), has_positions, is_symbol_table };
        let mut seen = HashSet::new();
        for phone in plain.iter().map(|name| centre_of(name)).filter(|phone| is_phone(phone) && seen.insert(*phone)) {
            // Where there are positions, only a silence can also stand outside any word.
            let is_silence = match has_positions {
                true => names.iter().any(|name| name == phone),
                false => [&PAUSES[..], &NOISES, &OTHER_SILENCES].concat().contains(&&*phone.to_lowercase()),
            };
            if is_silence { &mut list.silences } else { &mut list.sounds }.push(phone.to_owned());
        }
        Ok(list)
    }

    /// The phone of 、 and 。.
    pub fn pause(&self) -> Option<&str> {
        self.silence_named(&PAUSES).or(self.silences.first().map(String::as_str))
    }

    /// The phone that may stand between any two words. Kaldi's recipes number it first.
    pub fn optional_silence(&self) -> Option<&str> {
        let first = self.silences.iter().find(|phone| PAUSES.contains(&&*phone.to_lowercase()));
        first.map(String::as_str).filter(|_| self.is_symbol_table).or(self.pause())
    }

    /// The phone of spoken noise, which is how an unknown word sounds.
    pub fn noise(&self) -> Option<&str> {
        self.silence_named(&NOISES)
    }

    fn silence_named(&self, names: &[&str]) -> Option<&str> {
        let named = |name: &&str| self.silences.iter().find(|phone| phone.eq_ignore_ascii_case(name));
        names.iter().find_map(named).map(String::as_str)
    }
}

const REMEDY: &str = "give the acoustic model's list of phones as text, such as logicalTri, not its binary form";

fn first_column(input: &Input) -> Result<Vec<String>> {
    let mut lines = Lines::open(input).map_err(|error| Error::new(error.kind(), format!("{error}; {REMEDY}")))?;
    let mut held = Holding::new(input, Footprint::LIST);
    let mut names = Vec::new();
    while let Some((number, line)) = lines.next().map_err(|_| Error::input(format!("{}: {REMEDY}", input.name)))? {
        held.add(number, line.len())?;
        names.extend(line.split_whitespace().next().map(String::from));
    }
    Ok(names)
}

fn without_position(name: &str) -> &str {
    POSITION_SUFFIXES.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(name)
}

/// The k of the triphone `a-k+i`.
fn centre_of(name: &str) -> &str {
    let rest = name.split_once('-').map_or(name, |(_, rest)| rest);
    rest.split_once('+').map_or(rest, |(centre, _)| centre)
}

fn is_phone(name: &str) -> bool {
    !name.is_empty() && name != "<eps>" && !name.starts_with('#')
}
