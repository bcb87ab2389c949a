//! The phones of Julius's Japanese acoustic models.

use super::kana::morae;

const VOWELS: [&str; 5] = ["a", "i", "u", "e", "o"];

const LONG_VOWELS: [&str; 5] = ["a:", "i:", "u:", "e:", "o:"];

/// Each consonant with its letters in the order a, i, u, e, o.
const ROWS: [(&str, &str); 25] = [
    ("", "アイウエオ"),
    ("", "ァィゥェォ"),
    ("", "・ヰ・ヱヲ"),
    ("k", "カキクケコ"),
    ("k", "ヵ・・ヶ・"),
    ("g", "ガギグゲゴ"),
    ("s", "サ・スセソ"),
    ("sh", "・シ・・・"),
    ("z", "ザ・ズゼゾ"),
    ("z", "・・ヅ・・"),
    ("j", "・ジ・・・"),
    ("j", "・ヂ・・・"),
    ("t", "タ・・テト"),
    ("ch", "・チ・・・"),
    ("ts", "・・ツ・・"),
    ("d", "ダ・・デド"),
    ("n", "ナニヌネノ"),
    ("h", "ハヒ・ヘホ"),
    ("f", "・・フ・・"),
    ("b", "バビブベボ"),
    ("p", "パピプペポ"),
    ("m", "マミムメモ"),
    ("y", "ヤ・ユ・ヨ"),
    ("r", "ラリルレロ"),
    ("w", "ワ・・・・"),
];

/// A letter's consonant, which may be empty, and its vowel.
fn sound(letter: char) -> Option<(&'static str, &'static str)> {
    let letter = match letter {
        '・' => return None,
        'ヴ' => 'ブ',
        'ャ' | 'ュ' | 'ョ' | 'ヮ' => char::from_u32(letter as u32 + 1)?,
        other => other,
    };
    ROWS.iter().find_map(|(consonant, row)| Some((*consonant, VOWELS[row.chars().position(|other| other == letter)?])))
}

fn palatal(consonant: &str) -> &'static str {
    let all = ["by", "dy", "gy", "hy", "ky", "my", "ny", "py", "ry", "ty", "zy"];
    let plain = if consonant == "f" { "h" } else { consonant };
    let already = [("s", "sh"), ("sh", "sh"), ("ch", "ch"), ("ts", "ch"), ("j", "j")]
        .into_iter()
        .find(|(from, _)| *from == plain);
    already.map(|(_, to)| to).or(all.into_iter().find(|both| both[..1] == *plain)).unwrap_or("y")
}

fn lengthen(phones: &mut [String]) {
    if let Some(last) = phones.last_mut()
        && VOWELS.contains(&last.as_str())
    {
        last.push(':');
    }
}

/// Writes a vowel that only prolongs the one before it as ー, as people say it: センセイ becomes センセー.
pub fn with_long_vowels(katakana: &str) -> String {
    let mut said = String::new();
    let mut previous = None;
    for mora in morae(katakana) {
        let prolongs = matches!(
            (previous, mora),
            (Some("a"), "ア")
                | (Some("i" | "e"), "イ")
                | (Some("u" | "o"), "ウ")
                | (Some("e"), "エ")
                | (Some("o"), "オ")
        );
        said += if prolongs { "ー" } else { mora };
        previous = mora.chars().last().and_then(sound).filter(|_| !prolongs).map(|(_, vowel)| vowel);
    }
    said
}

/// The phones of a pronunciation in katakana, joined by spaces.
pub fn phones(katakana: &str) -> Option<String> {
    let mut phones: Vec<String> = Vec::new();
    for mora in morae(katakana) {
        let mut letters = mora.chars();
        match letters.next()? {
            'ー' => lengthen(&mut phones),
            'ン' => phones.push("N".into()),
            'ッ' => phones.push("q".into()),
            first => {
                let (own_consonant, own_vowel) = sound(first)?;
                let (consonant, vowel) = match letters.next().and_then(sound) {
                    None => (own_consonant, own_vowel),
                    Some(("y", vowel)) => (palatal(own_consonant), vowel),
                    // まぁ and ねぇ are long vowels.
                    Some((_, vowel)) if vowel == own_vowel => {
                        (own_consonant, LONG_VOWELS.into_iter().find(|long| long.starts_with(vowel))?)
                    }
                    Some((_, vowel)) if first == 'ウ' => ("w", vowel),
                    Some((_, vowel)) if own_vowel == "i" => (palatal(own_consonant), vowel),
                    // クォ is two syllables; ファ, ツィ, スィ and ティ are one.
                    Some((_, vowel)) if own_consonant.is_empty() || "クグ".contains(first) => {
                        phones.extend(
                            [own_consonant, own_vowel].into_iter().filter(|phone| !phone.is_empty()).map(String::from),
                        );
                        ("", vowel)
                    }
                    Some((_, vowel)) => (own_consonant, vowel),
                };
                phones.extend([consonant, vowel].into_iter().filter(|phone| !phone.is_empty()).map(String::from));
            }
        }
    }
    (!phones.is_empty()).then(|| phones.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prolonging_vowels_become_long() {
        assert_eq!(with_long_vowels("センセイ"), "センセー");
        assert_eq!(with_long_vowels("トウキョウ"), "トーキョー");
        assert_eq!(with_long_vowels("ケイイ"), "ケーイ");
        assert_eq!(with_long_vowels("カイシャ"), "カイシャ");
    }

    #[test]
    fn pronunciations_by_hand() {
        let cases = [
            ("トーキョー", "t o: ky o:"),
            ("ガッコー", "g a q k o:"),
            ("シンブン", "sh i N b u N"),
            ("チュージツ", "ch u: j i ts u"),
            ("ヲ", "o"),
            ("ファイル", "f a i r u"),
            ("パーティー", "p a: t i:"),
            ("デュエット", "dy u e q t o"),
            ("ウェブ", "w e b u"),
            ("シェア", "sh e a"),
            ("イェス", "y e s u"),
            ("ヴァイオリン", "b a i o r i N"),
            ("クォーツ", "k u o: ts u"),
            ("マァ", "m a:"),
            ("エーーット", "e: q t o"),
            ("ンー", "N"),
        ];
        for (katakana, expected) in cases.iter() {
            assert_eq!(phones(katakana).as_deref(), Some(*expected));
        }
        for silent in ["", "ー", "、", "・", "漢"].iter() {
            assert_eq!(phones(silent), None);
        }
    }
}
