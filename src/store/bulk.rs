//! Writes many rows at a time.

use rusqlite::ToSql;

use super::Db;
use crate::error::Result;

/// Many rows to a statement make a bulk load about twice as fast.
const ROWS_PER_STATEMENT: usize = 200;

impl Db {
    /// Runs an INSERT in which `{rows}` stands for the rows, whose values come end to end.
    pub(super) fn insert_rows(&self, sql: &str, columns: usize, values: &[impl ToSql]) -> Result<()> {
        let row = format!("({})", vec!["?"; columns].join(", "));
        let (whole, rest) = values.split_at(values.len() - values.len() % (columns * ROWS_PER_STATEMENT));
        for (values, rows) in [(whole, ROWS_PER_STATEMENT), (rest, 1)] {
            if values.is_empty() {
                continue;
            }
            let mut statement = self.prepare(&sql.replace("{rows}", &vec![&*row; rows].join(", ")))?;
            for batch in values.chunks(columns * rows) {
                for (index, value) in (1usize..).zip(batch) {
                    statement.raw_bind_parameter(index, value)?;
                }
                statement.raw_execute()?;
            }
        }
        Ok(())
    }
}

/// A JSON array of whole numbers; several times faster than a serialiser.
pub(super) fn json_array(numbers: impl Iterator<Item = u64>) -> String {
    let mut text = String::with_capacity(2 + 8 * numbers.size_hint().0);
    let mut digits = itoa::Buffer::new();
    text.push('[');
    for number in numbers {
        if text.len() > 1 {
            text.push(',');
        }
        text.push_str(digits.format(number));
    }
    text.push(']');
    text
}

/// The whole numbers in JSON, however they nest; several times faster than a parser.
pub(super) fn json_numbers(json: &[u8]) -> impl Iterator<Item = u64> {
    let mut bytes = json.iter();
    std::iter::from_fn(move || {
        let mut number = u64::from(bytes.find(|byte| byte.is_ascii_digit())? - b'0');
        for digit in bytes.by_ref().take_while(|byte| byte.is_ascii_digit()) {
            number = number.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        }
        Some(number)
    })
}
