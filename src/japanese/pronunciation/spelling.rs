//! Pronunciations of words that no corpus gives one, from how they are written.

use unicode_normalization::UnicodeNormalization;

use super::{Pronunciation, Source};
use crate::japanese::analyzer::Worker;
use crate::japanese::kana::to_katakana;
use crate::japanese::morpheme::Morpheme;
use crate::japanese::numerals::Number;

const LETTERS: [&str; 26] = [
    "エー",
    "ビー",
    "シー",
    "ディー",
    "イー",
    "エフ",
    "ジー",
    "エイチ",
    "アイ",
    "ジェー",
    "ケー",
    "エル",
    "エム",
    "エヌ",
    "オー",
    "ピー",
    "キュー",
    "アール",
    "エス",
    "ティー",
    "ユー",
    "ブイ",
    "ダブリュー",
    "エックス",
    "ワイ",
    "ゼット",
];

/// Digits beside letters are said in English, as in CO2 and G7.
const ENGLISH_DIGITS: [&str; 10] =
    ["ゼロ", "ワン", "ツー", "スリー", "フォー", "ファイブ", "シックス", "セブン", "エイト", "ナイン"];

/// A longer row of capitals is a word in capitals.
const LONGEST_ABBREVIATION: usize = 6;

const SYMBOLS: [(&str, &[&str]); 6] = [
    ("%", &["パーセント"]),
    ("&", &["アンド"]),
    ("+", &["プラス"]),
    ("℃", &["ド"]),
    ("°", &["ド"]),
    ("‰", &["パーミル"]),
];

const MEASURES: [(&str, &[&str]); 17] = [
    ("mm", &["ミリ", "ミリメートル"]),
    ("cm", &["センチ", "センチメートル"]),
    ("m", &["メートル", "エム"]),
    ("km", &["キロ", "キロメートル"]),
    ("mg", &["ミリグラム"]),
    ("g", &["グラム", "ジー"]),
    ("kg", &["キロ", "キログラム"]),
    ("t", &["トン", "ティー"]),
    ("ml", &["ミリリットル"]),
    ("ha", &["ヘクタール"]),
    ("kW", &["キロワット"]),
    ("kWh", &["キロワットアワー", "キロワットジ"]),
    ("Hz", &["ヘルツ"]),
    ("MHz", &["メガヘルツ"]),
    ("GHz", &["ギガヘルツ"]),
    ("GB", &["ギガバイト", "ギガ"]),
    ("kcal", &["キロカロリー"]),
];

/// These join the parts of a compound, and are not said.
const JOINERS: [char; 4] = ['・', '=', '-', '‐'];

/// How many of the dictionary's readings a word gets, and what each weighs against the one before.
const MOST_ENTRIES: usize = 3;
const NEXT_ENTRY_WEIGHT: f64 = 0.4;

pub fn is_spoken_symbol(text: &str) -> bool {
    SYMBOLS.iter().any(|(symbol, _)| *symbol == text)
}

pub fn is_unit(text: &str) -> bool {
    MEASURES.iter().any(|(measure, _)| *measure == text)
}

pub fn guess(word: &str, worker: &mut Worker) -> Vec<Pronunciation> {
    let mut sounds = of_whole(word, worker);
    if sounds.is_empty() {
        sounds = of_parts(word, worker);
    }
    let mut weight = 1.0;
    let mut found = Vec::new();
    for (kana, source) in sounds {
        found.extend(Pronunciation::of_kana(&kana, source, weight));
        weight *= NEXT_ENTRY_WEIGHT;
    }
    found
}

/// Katakana, likeliest first.
type Sounds = Vec<(String, Source)>;

fn of_whole(word: &str, worker: &mut Worker) -> Sounds {
    if let Some((_, sounds)) = SYMBOLS.iter().chain(&MEASURES).find(|(written, _)| *written == word) {
        return sounds.iter().map(|sound| (sound.to_string(), Source::Symbol)).collect();
    }
    if !word.contains(char::is_alphanumeric) {
        return Vec::new();
    }
    if let Some(number) = number(word) {
        return vec![(number.said(), Source::Number)];
    }
    if word.is_ascii() {
        // IPADIC lists NATO and CO2 in full width only.
        let entry = worker.full_width_entry(word).and_then(|entry| sound_of(&entry));
        let listed = entry.map(|sound| (sound, Source::Analyser));
        return listed.into_iter().chain(spelled_out(word).map(|sound| (sound, Source::Letters))).collect();
    }
    let mut sounds: Sounds = Vec::new();
    for sound in worker.entries(word).iter().filter_map(sound_of) {
        if sounds.len() < MOST_ENTRIES && sounds.iter().all(|(known, _)| *known != sound) {
            sounds.push((sound, Source::Analyser));
        }
    }
    if sounds.is_empty() {
        sounds.extend(to_katakana(word).map(|kana| (kana, Source::Kana)));
    }
    sounds
}

fn sound_of(morpheme: &Morpheme) -> Option<String> {
    to_katakana(morpheme.fields().pronunciation).filter(|sound| !sound.is_empty())
}

/// Also takes Ⅲ and ③.
fn number(word: &str) -> Option<Number> {
    match word.parse::<char>() {
        Ok(c @ 'Ⅰ'..='Ⅻ') => Number::parse(&(c as u32 - 'Ⅰ' as u32 + 1).to_string()),
        Ok('①'..='⑳') => Number::parse(&word.nfkc().collect::<String>()),
        _ => Number::parse(word),
    }
}

/// Abbreviations, letter by letter. There is no telling how an English word is said.
fn spelled_out(word: &str) -> Option<String> {
    let is_plural = word.len() > 2 && word.ends_with('s');
    let letters = if is_plural { &word[..word.len() - 1] } else { word };
    let small = letters.bytes().filter(u8::is_ascii_lowercase).count();
    // IoT and mRNA have one small letter; Go and it are words.
    let is_abbreviation = word.len() == 1 || small == 0 || (small == 1 && letters.len() >= 3);
    if !is_abbreviation || letters.len() > LONGEST_ABBREVIATION || !word.bytes().all(|byte| byte.is_ascii_alphabetic())
    {
        return None;
    }
    let said: String = letters.bytes().map(|byte| LETTERS[usize::from(byte.to_ascii_uppercase() - b'A')]).collect();
    Some(if is_plural { said + "ズ" } else { said })
}

#[derive(PartialEq)]
enum Script {
    Digits,
    Letters,
    Joiner,
    Other,
}

fn script(c: char) -> Script {
    match c {
        '0'..='9' | ',' | '.' => Script::Digits,
        'A'..='Z' | 'a'..='z' => Script::Letters,
        _ if JOINERS.contains(&c) => Script::Joiner,
        _ => Script::Other,
    }
}

/// Says each run of one script by itself. One that cannot be said leaves the whole unsaid.
fn of_parts(word: &str, worker: &mut Worker) -> Sounds {
    let characters: Vec<char> = word.chars().collect();
    let has_letters = characters.iter().any(char::is_ascii_alphabetic);
    // With its digits in Japanese, and in English.
    let mut said = [String::new(), String::new()];
    if !word.contains(char::is_alphanumeric) {
        return Vec::new();
    }
    for run in characters.chunk_by(|&a, &b| script(a) == script(b)).filter(|run| script(run[0]) != Script::Joiner) {
        let part: String = run.iter().collect();
        let Some(sound) = of_part(&part, worker) else { return Vec::new() };
        said[0] += &sound;
        said[1] += match part.parse::<usize>() {
            Ok(digit) if has_letters && part.len() == 1 => ENGLISH_DIGITS[digit],
            _ => &sound,
        };
    }
    said.into_iter().rev().map(|sound| (sound, Source::Compound)).collect()
}

fn of_part(part: &str, worker: &mut Worker) -> Option<String> {
    if let Some((sound, _)) = of_whole(part, worker).into_iter().next() {
        return Some(sound);
    }
    let morphemes = worker.cut(part);
    sound_of(&Morpheme::joined(part, morphemes.iter().map(|morpheme| &**morpheme)))
}
