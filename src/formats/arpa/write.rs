//! Writes a model so that Julius, KenLM and Kaldi all accept it: tabs between fields, n-grams in
//! unigram order, every prefix listed, finite values, and no back-off at the top order.

use std::io::Write;

use rayon::prelude::*;

use crate::error::Result;
use crate::ngram::{LOG10_ZERO, Listed, Listing, Model, Vocabulary};

const LINES_PER_PIECE: usize = 1 << 13;

/// Some lines, and the length of the longest.
type Piece = (Vec<u8>, usize);

/// Leaves out the highest orders if they are empty. Returns the length of the longest line, in bytes.
pub fn write(model: &dyn Listing, out: &mut dyn Write) -> Result<usize> {
    let sizes: Vec<usize> = model.sizes().into_iter().take_while(|&size| size > 0).collect();
    writeln!(out, "\\data\\")?;
    for (n, size) in (1..).zip(&sizes) {
        writeln!(out, "ngram {n}={size}")?;
    }
    let mut longest_line = 0;
    for n in 1..=sizes.len() {
        writeln!(out, "\n\\{n}-grams:")?;
        let piece = |entries: &[Listed]| lines(model.vocabulary(), n, n < sizes.len(), entries);
        let mut next_batch = model.batches(n)?;
        let mut format_next =
            || -> Result<Vec<Piece>> { Ok(next_batch()?.par_chunks(LINES_PER_PIECE).map(piece).collect()) };
        let mut ready = format_next()?;
        // Each batch is formatted while the one before it is written.
        while !ready.is_empty() {
            let mut next = Ok(Vec::new());
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| next = format_next());
                ready.iter().try_for_each(|(text, _)| out.write_all(text))
            })?;
            longest_line = ready.iter().fold(longest_line, |longest, (_, line)| longest.max(*line));
            ready = next?;
        }
    }
    writeln!(out, "\n\\end\\")?;
    Ok(longest_line)
}

/// Lists the n-grams that a network supplied, and returns their number.
pub fn write_taught(model: &Model, out: &mut dyn Write) -> Result<usize> {
    let mut count = 0;
    let mut line = Vec::new();
    for (order, size) in (1..).zip(model.sizes()) {
        for index in (0..size).filter(|&index| model.is_taught(order, index)) {
            let entry = model.entry(order, index);
            line.clear();
            for &word in entry.words() {
                line.extend_from_slice(model.vocabulary().word(word).as_bytes());
                line.push(b' ');
            }
            line.pop();
            line.push(b'\t');
            push_logarithm::<6>(&mut line, entry.probability);
            line.push(b'\n');
            out.write_all(&line)?;
            count += 1;
        }
    }
    Ok(count)
}

fn lines(vocabulary: &Vocabulary, n: usize, has_backoffs: bool, entries: &[Listed]) -> Piece {
    let mut text = Vec::with_capacity(entries.len() * (20 + 8 * n));
    let mut longest = 0;
    for &(gram, probability, backoff) in entries {
        let start = text.len();
        // A back-off weight multiplies the rounding error of the probabilities below it.
        if has_backoffs {
            push_logarithm::<10>(&mut text, probability.min(1.0))
        } else {
            push_logarithm::<6>(&mut text, probability.min(1.0))
        }
        let mut separator = b'\t';
        for word in gram.words(n) {
            text.push(std::mem::replace(&mut separator, b' '));
            text.extend_from_slice(vocabulary.word(word).as_bytes());
        }
        if has_backoffs {
            text.push(b'\t');
            push_logarithm::<6>(&mut text, backoff);
        }
        text.push(b'\n');
        longest = longest.max(text.len() - start);
    }
    (text, longest)
}

/// Goes through integers: general float formatting would take most of an export's time.
fn push_logarithm<const DECIMALS: u32>(text: &mut Vec<u8>, value: f64) {
    let logarithm = value.log10().clamp(LOG10_ZERO, -LOG10_ZERO);
    let one = 10u64.pow(DECIMALS);
    let scaled = (logarithm.abs() * one as f64 + 0.5) as u64;
    if logarithm < 0.0 && scaled > 0 {
        text.push(b'-');
    }
    let mut digits = itoa::Buffer::new();
    text.extend_from_slice(digits.format(scaled / one).as_bytes());
    if !scaled.is_multiple_of(one) {
        text.push(b'.');
        // The added one keeps the leading zeros.
        text.extend_from_slice(&digits.format(one + scaled % one).as_bytes()[1..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_finite_and_rounded() {
        for (value, expected) in [(0.5, "-0.301030"), (0.0, "-99"), (1.0, "0"), (20.0, "1.301030"), (0.9999999, "0")] {
            let mut text = Vec::new();
            push_logarithm::<6>(&mut text, value);
            assert_eq!(String::from_utf8(text).unwrap(), expected);
        }
    }
}
