//! Tells the Japanese encodings apart by which one gives Japanese.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

/// How many characters are enough to judge by.
const SAMPLE_CHARACTERS: usize = 2000;

/// Below this length a general detector guesses wildly.
const BYTES_FOR_SECOND_OPINION: usize = 400;

pub fn for_label(label: &str) -> Option<&'static Encoding> {
    let label = label.to_ascii_lowercase().replace('_', "-");
    let standard = match &*label {
        "cp932" | "shiftjis" => "shift_jis",
        "eucjp" | "ujis" => "euc-jp",
        "jis" | "iso2022jp" | "iso2022-jp" => "iso-2022-jp",
        "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
        "utf16be" | "utf-16-be" => "utf-16be",
        "utf-8-sig" => "utf-8",
        other => other,
    };
    Encoding::for_label_no_replacement(standard.as_bytes())
}

pub fn has_jis_escape(bytes: &[u8]) -> bool {
    memchr::memchr_iter(0x1B, bytes).any(|at| matches!(bytes.get(at + 1..at + 3), Some(b"$B" | b"$@" | b"(I")))
}

/// How like everyday Japanese the characters are, from 0 to 1. Text that is decoded wrongly gives
/// rare kanji, half-width kana and odd symbols.
fn plausibility(characters: impl Iterator<Item = char>) -> f64 {
    let merit = |c: char| match c {
        ' '..='~' | '\t' | '\n' | '\r' | '\u{3000}'..='ヿ' | '！'..='～' | '‐'..='…' => 1.0,
        '\u{FF61}'..='\u{FF9F}' => 0.55,
        // Shift_JIS lists the common kanji first.
        '\u{4E00}'..='\u{9FFF}' if matches!(SHIFT_JIS.encode(c.encode_utf8(&mut [0; 4])).0[0], 0x88..=0x98) => 0.8,
        '\u{4E00}'..='\u{9FFF}' => 0.1,
        _ => 0.0,
    };
    let (total, count) =
        characters.take(SAMPLE_CHARACTERS).fold((0.0, 0.0), |(total, count), c| (total + merit(c), count + 1.0));
    total / f64::max(count, 1.0)
}

fn plausibility_in(encoding: &'static Encoding, bytes: &[u8]) -> f64 {
    plausibility(encoding.decode_without_bom_handling(bytes).0.chars().filter(|c| !c.is_ascii()))
}

/// Recognises UTF-16 that has no byte-order mark.
pub fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let is_utf8 = std::str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    let candidates = [UTF_16LE, UTF_16BE].into_iter().filter(|_| head.len() >= 4 && (head.contains(&0) || !is_utf8));
    let scored =
        candidates.map(|encoding| (encoding, plausibility(encoding.decode_without_bom_handling(head).0.chars())));
    // With no zero byte there is not even a line end to go by, so more is asked.
    let least = if head.contains(&0) { 0.7 } else { 0.85 };
    scored.filter(|&(_, score)| score > least).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(encoding, _)| encoding)
}

/// Whether a line is Japanese in UTF-8, which other encodings almost never are by chance.
fn is_japanese_utf8(line: &[u8]) -> bool {
    std::str::from_utf8(line)
        .is_ok_and(|text| text.chars().filter(|&c| c >= '\u{3000}').count() >= 2 && plausibility_in(UTF_8, line) > 0.5)
}

/// Judges by a file's first line that is not plain ASCII, and some bytes after it.
pub fn detect(line: &[u8], following: &[u8]) -> Option<&'static Encoding> {
    if has_jis_escape(line) && line.is_ascii() {
        return Some(ISO_2022_JP);
    }
    let whole_lines = &following[..memchr::memrchr2(b'\n', b'\r', following).unwrap_or(0)];
    let sample = [&line[..line.len().min(1 << 16)], b"\n", whole_lines].concat();
    let others = || whole_lines.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii());
    let is_utf8 = |line: &[u8]| std::str::from_utf8(line).is_ok();
    if is_japanese_utf8(line) || (is_utf8(line) && others().all(is_utf8)) {
        return Some(UTF_8);
    }
    // A UTF-8 file with one damaged line must have that line named, not all the others.
    if others().filter(|line| is_japanese_utf8(line)).count() * 2 > others().count()
        || plausibility_in(UTF_8, &sample) > 0.6
    {
        return Some(UTF_8);
    }
    let scored = [SHIFT_JIS, EUC_JP].map(|encoding| (encoding, plausibility_in(encoding, &sample)));
    let (best, score) = if scored[1].1 > scored[0].1 { scored[1] } else { scored[0] };
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let foreign = sample.len() >= BYTES_FOR_SECOND_OPINION
        && [GBK, BIG5, EUC_KR].contains(&detector.guess(None, chardetng::Utf8Detection::Deny));
    (score > 0.45 && !(foreign && score < 0.75)).then_some(best)
}

/// The encoding that a line is plainly in, if that is not the file's. Legacy decoders accept much
/// that is not theirs, so their silence proves nothing.
pub fn stray(line: &[u8], encoding: &'static Encoding, decoded: Option<&str>) -> Option<&'static Encoding> {
    if encoding != ISO_2022_JP && has_jis_escape(line) {
        return Some(ISO_2022_JP);
    }
    if line.is_ascii() || (encoding == UTF_8 && decoded.is_some()) {
        return None;
    }
    if is_japanese_utf8(line) {
        return Some(UTF_8);
    }
    let has_kana = |text: &str| text.chars().any(|c| matches!(c, 'ぁ'..='ヶ'));
    let is_better = |&other: &&'static Encoding| {
        let own = if decoded.is_some() { plausibility_in(encoding, line) } else { 0.0 };
        let text = other.decode_without_bom_handling_and_without_replacement(line);
        other != encoding
            && text.is_some_and(|text| has_kana(&text))
            && plausibility_in(other, line) > f64::max(0.75, own + 0.2)
    };
    [SHIFT_JIS, EUC_JP].into_iter().filter(|_| !decoded.is_some_and(has_kana)).find(is_better)
}
