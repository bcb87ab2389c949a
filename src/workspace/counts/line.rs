//! Spells a stored count as a line of a count file.

use std::io::Write;

use crate::error::Result;
use crate::formats::count_files::{self, FRAME_MARKER};
use crate::japanese::Case;
use crate::ngram::{Gram, WordId};
use crate::store::CountTable;

/// Writes the line of an n-gram or a case frame.
pub fn write_count<'w>(
    out: &mut dyn Write,
    table: CountTable,
    key: Gram,
    count: f64,
    spelled: impl Fn(WordId) -> &'w str,
) -> Result<()> {
    if table != CountTable::Frames {
        return count_files::write(out, key.words(table.key_length()).map(spelled), count);
    }
    let case = Case::ALL.get(key.first(3).index()).map_or("?", |case| case.particle());
    count_files::write(out, [FRAME_MARKER, spelled(key.context().last()), case, spelled(key.last())], count)
}
