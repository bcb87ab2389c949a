//! Files of plain lines.

use super::{Documents, Reader};
use crate::error::Result;
use crate::formats::conventions::{Joint, Metadata, Passage};
use crate::formats::words::is_blank;

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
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
        reader.passage(passage)?;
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
