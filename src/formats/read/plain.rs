//! Files of plain lines.

use super::split::{CUT_INTO_PIECES, is_overlong, pieces, split_sentences};
use super::{Documents, Format, Reader};
use crate::error::Result;
use crate::formats::conventions::{Joint, Metadata, Passage};
use crate::formats::words::is_blank;

pub fn read(reader: &mut Reader<'_>, format: Format) -> Result<()> {
    let mut after_blank = true;
    while let Some((number, line)) = reader.lines().next()? {
        let passage = passage(number, line);
        if after_blank && !passage.text.is_empty() && reader.options.documents == Documents::Paragraph {
            reader.document(number, Metadata::new())?;
        }
        after_blank = passage.text.is_empty();
        if reader.options.format.is_none() && passage.text.split('\t').count() > 2 {
            reader.out.warn_once(number, "tabs are read as spaces; for a table, use --format tsv");
        }
        if format == Format::Text && !reader.options.as_lines && is_overlong(&passage.text, reader.options.edition) {
            read_as_many_lines(reader, number, &passage.text)?;
        } else {
            reader.passage(passage)?;
        }
    }
    Ok(())
}

/// Conventions are found by the share of lines that have them, and a whole book in one line has every one of them.
fn read_as_many_lines(reader: &mut Reader<'_>, number: u64, line: &str) -> Result<()> {
    let edition = reader.options.edition;
    reader.lines().release();
    for sentence in split_sentences(line, edition) {
        if is_overlong(sentence, edition) {
            reader.out.warn_once(number, CUT_INTO_PIECES);
        }
        // Two stray brackets in so much text can make one sentence of all that lies between them.
        pieces(sentence).try_for_each(|piece| reader.passage(passage(number, piece)))?;
    }
    Ok(())
}

pub fn passage(number: u64, line: &str) -> Passage {
    if is_blank(line) {
        Passage::new(number, "", Joint::Breaks)
    } else {
        Passage::new(number, line.trim(), Joint::Apart)
    }
}
