//! The phones and triphones of an acoustic model, and pronunciations that keep within them.

use std::collections::BTreeSet;

use super::PAUSE;

const SHORT_VOWELS: [&str; 5] = ["a", "i", "u", "e", "o"];
const LONG_VOWELS: [&str; 5] = ["a:", "i:", "u:", "e:", "o:"];

/// The consonants of the usual Japanese models that may be doubled before any vowel.
const DOUBLING: [&str; 14] = ["b", "by", "ch", "d", "f", "h", "k", "ky", "p", "py", "s", "sh", "t", "ts"];
const OTHER_CONSONANTS: [&str; 14] = ["dy", "g", "gy", "hy", "j", "m", "my", "n", "ny", "r", "ry", "w", "y", "z"];

/// Those that they double only as in バッグ, バッジ and グッズ: the vowels before, and those after.
const DOUBLING_IN_LOANS: [(&str, &[&str], &[&str]); 4] = [
    ("g", &SHORT_VOWELS, &["a", "u", "e", "a:"]),
    ("j", &["a", "i", "e", "o"], &["a", "i", "o", "i:"]),
    ("r", &SHORT_VOWELS, &["a", "i", "a:", "i:"]),
    ("z", &["i", "u", "e", "o"], &["u"]),
];

/// A phone between its neighbours within a word.
type Triphone<'a> = (Option<&'a str>, &'a str, Option<&'a str>);

pub enum PhoneInventory {
    /// What the JNAS models of Julius's dictation and segmentation kits can say.
    Usual,
    Listed {
        phones: BTreeSet<String>,
        /// As `a-k+i`, and as `k+i` and `a-k` for the ends of words. Empty for a list of phones alone.
        contexts: BTreeSet<String>,
    },
}

impl PhoneInventory {
    /// Takes the names of a model's phones or triphones.
    pub fn of_names<'a>(names: impl Iterator<Item = &'a str>) -> PhoneInventory {
        let mut phones = BTreeSet::new();
        let mut contexts = BTreeSet::new();
        for name in names {
            let (left, rest) = name.split_once('-').map_or((None, name), |(left, rest)| (Some(left), rest));
            let (centre, right) = rest.split_once('+').map_or((rest, None), |(centre, right)| (centre, Some(right)));
            phones.insert(centre.to_owned());
            // Julius makes what a word's ends need from any triphone that fits.
            for triphone in [(left, centre, right), (left, centre, None), (None, centre, right)] {
                if triphone.0.is_some() || triphone.2.is_some() {
                    contexts.insert(name_of(triphone));
                }
            }
        }
        PhoneInventory::Listed { phones, contexts }
    }

    pub fn has_phone(&self, phone: &str) -> bool {
        match self {
            PhoneInventory::Usual => {
                let others = ["N", "q", PAUSE, "silB", "silE"];
                is_vowel(phone) || is_consonant(phone) || others.contains(&phone)
            }
            PhoneInventory::Listed { phones, .. } => phones.contains(phone),
        }
    }

    fn has_context(&self, triphone: Triphone<'_>) -> bool {
        match (self, triphone) {
            (_, (None, _, None)) => true,
            (PhoneInventory::Usual, _) => is_usual(triphone),
            (PhoneInventory::Listed { contexts, .. }, _) => {
                contexts.is_empty() || contexts.contains(&name_of(triphone))
            }
        }
    }

    /// A missing phone counts for more than the three triphones that it spoils.
    fn faults(&self, phones: &[&str]) -> usize {
        let mut faults = 0;
        for (at, &phone) in phones.iter().enumerate() {
            let left = at.checked_sub(1).map(|before| phones[before]);
            faults += 4 * usize::from(!self.has_phone(phone));
            faults += usize::from(!self.has_context((left, phone, phones.get(at + 1).copied())));
        }
        faults
    }

    /// The nearest pronunciation that the model can say, if there is any. Phones are joined by spaces.
    pub fn fit(&self, pronunciation: &str) -> Option<String> {
        let mut phones: Vec<&str> = pronunciation.split(' ').collect();
        let mut faults = self.faults(&phones);
        while faults > 0 {
            let mut best = None;
            for at in 0..phones.len() {
                for substitute in substitutes(phones[at]) {
                    let changed = [&phones[..at], &substitute, &phones[at + 1..]].concat();
                    let left = self.faults(&changed);
                    if left < faults && !changed.is_empty() {
                        faults = left;
                        best = Some(changed);
                    }
                }
            }
            phones = best?;
        }
        Some(phones.join(" "))
    }
}

/// What may be said in place of a phone, nearest first.
fn substitutes(phone: &str) -> Vec<Vec<&str>> {
    match phone {
        "q" | "N" => vec![vec![]],
        "ty" => vec![vec!["ch"]],
        "zy" | "dy" => vec![vec!["j"]],
        "f" => vec![vec!["h"]],
        PAUSE => vec![vec!["sil"], vec!["pau"], vec!["silE"]],
        _ if let Some(short) = phone.strip_suffix(':') => vec![vec![short, short], vec![short]],
        _ if let Some(plain) = phone.strip_suffix('y').filter(|plain| !plain.is_empty()) => vec![vec![plain, "i", "y"]],
        _ => Vec::new(),
    }
}

fn name_of((left, centre, right): Triphone<'_>) -> String {
    let left = left.map_or(String::new(), |left| format!("{left}-"));
    let right = right.map_or(String::new(), |right| format!("+{right}"));
    format!("{left}{centre}{right}")
}

fn is_vowel(phone: &str) -> bool {
    SHORT_VOWELS.contains(&phone) || LONG_VOWELS.contains(&phone)
}

fn is_consonant(phone: &str) -> bool {
    DOUBLING.contains(&phone) || OTHER_CONSONANTS.contains(&phone)
}

fn is_usual((left, centre, right): Triphone<'_>) -> bool {
    let loan = |consonant: &str| DOUBLING_IN_LOANS.into_iter().find(|(doubled, ..)| *doubled == consonant);
    match (left, centre, right) {
        (_, PAUSE | "silB" | "silE", _) | (Some("q"), "q" | "N", _) | (Some("N"), "N", _) => false,
        (_, "q", Some(next)) if !DOUBLING.contains(&next) => {
            loan(next).zip(left).is_some_and(|((_, before, _), left)| before.contains(&left))
        }
        (Some("q"), _, Some(next)) if let Some((_, _, after)) = loan(centre) => after.contains(&next),
        _ if is_consonant(centre) => right.is_some_and(is_vowel),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_models_lack_some_sounds_of_loanwords() {
        for (given, fitted) in [
            ("k i q z a n i a", "k i z a n i a"),
            ("ty u r u k u", "ch u r u k u"),
            ("u N N d a", "u N d a"),
            ("a q a", "a a"),
            ("b a q g u", "b a q g u"),
            ("i q", "i q"),
        ] {
            assert_eq!(PhoneInventory::Usual.fit(given).as_deref(), Some(fitted));
        }
        assert_eq!(PhoneInventory::Usual.fit("th a"), None);
    }

    #[test]
    fn a_list_decides_by_its_phones_or_by_its_triphones() {
        let phones = PhoneInventory::of_names("a i k y sil".split(' '));
        assert_eq!(phones.fit("ky a:").as_deref(), Some("k i y a a"));
        assert_eq!(phones.fit("sp").as_deref(), Some("sil"));
        let triphones = PhoneInventory::of_names("i-a+k a-k+i k-i+a i-a+q a-q+t".split(' '));
        assert_eq!(triphones.fit("a q k i").as_deref(), Some("a k i"));
        assert_eq!(triphones.fit("k a"), None);
    }
}
