//! Splits running text into sentences.

const OPENERS: [char; 8] = ['「', '『', '（', '(', '【', '“', '《', '｢'];
const CLOSERS: [char; 8] = ['」', '』', '）', ')', '】', '”', '》', '｣'];

fn ends_sentence(c: char) -> bool {
    matches!(c, '。' | '！' | '？' | '｡' | '!' | '?')
}

/// Splits after 。！？ outside quotes and brackets. A quote that never closes quotes nothing.
pub fn split_sentences(line: &str) -> Vec<&str> {
    let mut ends: Vec<usize> = Vec::new();
    // For each open quote, how many ends came before it.
    let mut open: Vec<usize> = Vec::new();
    let mut characters = line.char_indices().peekable();
    let mut previous = ' ';
    while let Some((at, c)) = characters.next() {
        let next = characters.peek().map(|&(_, next)| next);
        if OPENERS.contains(&c) {
            open.push(ends.len());
        } else if CLOSERS.contains(&c) {
            ends.truncate(open.pop().unwrap_or(ends.len()));
        } else if ends_sentence(c) && !next.is_some_and(|next| ends_sentence(next) || CLOSERS.contains(&next)) {
            // After a Latin letter, the mark is part of a name or an address: Yahoo!ニュース, a.php?id=1.
            let latin = matches!(previous, 'A'..='Z' | 'a'..='z' | 'Ａ'..='Ｚ' | 'ａ'..='ｚ' | '/');
            if !(c.is_ascii() && latin && next.is_some_and(|next| !next.is_whitespace())) {
                ends.push(at + c.len_utf8());
            }
        }
        previous = c;
    }
    let mut start = 0;
    let piece = |end| line[std::mem::replace(&mut start, end)..end].trim();
    ends.into_iter().chain([line.len()]).map(piece).filter(|sentence| !sentence.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_outside_quotes_only() {
        let line = "「行く。来る？」と言った。本当！？　はい";
        assert_eq!(split_sentences(line), ["「行く。来る？」と言った。", "本当！？", "はい"]);
    }

    #[test]
    fn an_unclosed_quote_does_not_swallow_the_line() {
        assert_eq!(split_sentences("「行く。来る。"), ["「行く。", "来る。"]);
    }
}
