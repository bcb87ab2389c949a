//! Numbers in digits, in kanji, and as they are said.

const KANJI_DIGITS: [char; 10] = ['〇', '一', '二', '三', '四', '五', '六', '七', '八', '九'];
const SAID_DIGITS: [&str; 10] = ["ゼロ", "イチ", "ニ", "サン", "ヨン", "ゴ", "ロク", "ナナ", "ハチ", "キュー"];

/// The places within a group of four digits.
const PLACES: [(u64, char); 3] = [(1000, '千'), (100, '百'), (10, '十')];

const MYRIADS: [(u64, char, &str); 3] =
    [(1_000_000_000_000, '兆', "チョー"), (100_000_000, '億', "オク"), (10_000, '万', "マン")];

/// A longer row of digits is a code, not a quantity.
const MOST_DIGITS: usize = 16;

/// Whether it is a kanji for a digit or for ten, a hundred or a thousand.
pub fn is_kanji_numeral(c: char) -> bool {
    KANJI_DIGITS.contains(&c) || PLACES.iter().any(|&(_, place)| place == c)
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number, as the ASCII digits on either side of its point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    whole: String,
    fraction: String,
}

impl Number {
    /// Reads 1,200 or 3.5, and 千二百, 二〇二四 or 三・五.
    pub fn parse(text: &str) -> Option<Number> {
        let (whole, fraction) = match text.split_once(['.', '・', '点']) {
            Some((whole, fraction)) => (whole, digit_by_digit(fraction)?),
            None => (text, String::new()),
        };
        let whole = if whole.is_ascii() { without_commas(whole)? } else { whole_of_kanji(whole)? };
        Some(Number { whole, fraction })
    }

    /// `None` for a code such as 007, which is said digit by digit.
    fn quantity(&self) -> Option<u64> {
        let is_code = self.whole.len() > MOST_DIGITS || (self.whole.starts_with('0') && self.whole.len() > 2);
        self.whole.parse().ok().filter(|&value| value > 0 && !is_code)
    }

    pub fn could_be_year(&self) -> bool {
        self.fraction.is_empty() && self.quantity().is_some_and(|value| (1000..3000).contains(&value))
    }

    pub fn to_digits(&self) -> String {
        if self.fraction.is_empty() { self.whole.clone() } else { format!("{}.{}", self.whole, self.fraction) }
    }

    /// As 二〇二四.
    pub fn to_kanji_digits(&self) -> String {
        digits(&self.whole).map(|digit| KANJI_DIGITS[digit]).collect()
    }

    /// As 二千二十四, with `point` before any fraction.
    pub fn to_kanji(&self, point: char) -> String {
        let mut text = match self.quantity() {
            Some(value) => groups(value).map(|(group, myriad)| kanji_group(group, myriad)).collect(),
            None => self.to_kanji_digits(),
        };
        if !self.fraction.is_empty() {
            text.push(point);
            text.extend(digits(&self.fraction).map(|digit| KANJI_DIGITS[digit]));
        }
        text
    }

    /// In katakana, with the sound changes of 三百 and 八千.
    pub fn said(&self) -> String {
        let mut said: String = match self.quantity() {
            Some(value) => groups(value).map(|(group, myriad)| said_group(group, myriad)).collect(),
            None => digits(&self.whole).map(|digit| SAID_DIGITS[digit]).collect(),
        };
        if !self.fraction.is_empty() {
            said = if self.whole == "0" { "レー".to_owned() } else { before_t(said) };
            said += "テン";
            said.extend(digits(&self.fraction).map(|digit| SAID_DIGITS[digit]));
        }
        said
    }
}

fn digits(text: &str) -> impl Iterator<Item = usize> {
    text.bytes().map(|byte| usize::from(byte - b'0'))
}

fn without_commas(text: &str) -> Option<String> {
    let mut parts = text.split(',');
    let first = parts.next().filter(|first| is_digits(first))?;
    let is_grouped =
        first.len() == text.len() || (first.len() <= 3 && parts.all(|part| part.len() == 3 && is_digits(part)));
    is_grouped.then(|| text.replace(',', ""))
}

fn kanji_digit(c: char) -> Option<u64> {
    KANJI_DIGITS.iter().position(|&digit| digit == c).map(|digit| digit as u64)
}

fn digit_by_digit(text: &str) -> Option<String> {
    let digit = |c: char| if c.is_ascii_digit() { Some(c) } else { char::from_digit(kanji_digit(c)? as u32, 10) };
    text.chars().map(digit).collect::<Option<String>>().filter(|digits| !digits.is_empty())
}

fn whole_of_kanji(text: &str) -> Option<String> {
    if let Some(digits) = digit_by_digit(text) {
        // 二三 and 五六 mean "two or three" and "five or six".
        return (digits.len() != 2 || digits.contains('0')).then_some(digits);
    }
    let mut total = 0;
    let mut rest = text;
    for (value, myriad, _) in MYRIADS {
        if let Some((group, after)) = rest.split_once(myriad) {
            total += value * group_of_kanji(group).filter(|&group| group > 0)?;
            rest = after;
        }
    }
    Some((total + group_of_kanji(rest)?).to_string())
}

/// A number below 10,000.
fn group_of_kanji(mut text: &str) -> Option<u64> {
    let lone_digit = |text: &str| kanji_digit(text.parse().ok()?).filter(|&digit| digit > 0);
    let mut total = 0;
    for (value, place) in PLACES {
        if let Some((digit, rest)) = text.split_once(place) {
            total += value * if digit.is_empty() { 1 } else { lone_digit(digit)? };
            text = rest;
        }
    }
    Some(total + if text.is_empty() { 0 } else { lone_digit(text)? })
}

/// A myriad's kanji and its sound.
type Myriad = Option<(char, &'static str)>;

/// The groups of four digits that are not zero, highest first.
fn groups(value: u64) -> impl Iterator<Item = (u64, Myriad)> {
    let higher = MYRIADS.into_iter().map(move |(power, kanji, said)| (value / power % 10_000, Some((kanji, said))));
    higher.chain([(value % 10_000, None)]).filter(|&(group, _)| group > 0)
}

fn kanji_group(group: u64, myriad: Myriad) -> String {
    let mut text = String::new();
    for (value, place) in PLACES {
        match group / value % 10 {
            0 => {}
            1 if group != 1000 || myriad.is_none() => text.push(place),
            digit => text.extend([KANJI_DIGITS[digit as usize], place]),
        }
    }
    if !group.is_multiple_of(10) {
        text.push(KANJI_DIGITS[group as usize % 10]);
    }
    text.extend(myriad.map(|(kanji, _)| kanji));
    text
}

fn said_group(group: u64, myriad: Myriad) -> String {
    let mut said = String::new();
    for (value, place) in PLACES {
        let digit = (group / value % 10) as usize;
        let plain = if digit == 1 { "" } else { SAID_DIGITS[digit] };
        said.extend(match (digit, place) {
            (0, _) => ["", ""],
            (1, '千') if group == 1000 && myriad.is_some() => ["イッ", "セン"],
            (3, '千') => [plain, "ゼン"],
            (8, '千') => ["ハッ", "セン"],
            (_, '千') => [plain, "セン"],
            (3, '百') => [plain, "ビャク"],
            (6, '百') => ["ロッ", "ピャク"],
            (8, '百') => ["ハッ", "ピャク"],
            (_, '百') => [plain, "ヒャク"],
            _ => [plain, "ジュー"],
        });
    }
    if !group.is_multiple_of(10) {
        said += SAID_DIGITS[group as usize % 10];
    }
    match myriad {
        Some(('兆', sound)) => before_t(said) + sound,
        Some((_, sound)) => said + sound,
        None => said,
    }
}

/// One, eight and ten end in a doubled consonant before 兆 and 点.
fn before_t(said: String) -> String {
    for (plain, doubled) in [("イチ", "イッ"), ("ハチ", "ハッ"), ("ジュー", "ジュッ")] {
        if let Some(start) = said.strip_suffix(plain) {
            return format!("{start}{doubled}");
        }
    }
    said
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_by_hand() {
        for (digits, kanji, said) in [
            ("300", "三百", "サンビャク"),
            ("2024", "二千二十四", "ニセンニジューヨン"),
            ("8600", "八千六百", "ハッセンロッピャク"),
            ("13111", "一万三千百十一", "イチマンサンゼンヒャクジューイチ"),
            ("10000000", "一千万", "イッセンマン"),
            ("1000200000000", "一兆二億", "イッチョーニオク"),
            ("1.05", "一点〇五", "イッテンゼロゴ"),
            ("0.5", "〇点五", "レーテンゴ"),
            ("007", "〇〇七", "ゼロゼロナナ"),
        ] {
            let number = Number::parse(digits).unwrap();
            assert_eq!((number.to_kanji('点'), number.said()), (kanji.to_owned(), said.to_owned()));
            assert_eq!(Number::parse(kanji).unwrap().to_digits(), digits);
        }
        assert_eq!(Number::parse("1,200").unwrap().to_digits(), "1200");
        assert_eq!(Number::parse("二〇二四").unwrap().to_digits(), "2024");
        for no_number in ["", "万", "二三", "十二三", "1,20", "1.2.3", "3.", "十十", "百万万"] {
            assert_eq!(Number::parse(no_number), None, "{no_number}");
        }
    }
}
