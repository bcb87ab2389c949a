//! Splits lines into cells. The `csv` crate would let an unclosed quote swallow the rest of a file
//! in silence, and here that must be an error with a line number.

/// A record being read, which goes on over line ends while a quote is open.
pub struct Record {
    delimiter: char,
    cells: Vec<String>,
    in_quotes: bool,
}

impl Record {
    pub fn new(delimiter: char) -> Self {
        Record { delimiter, cells: Vec::new(), in_quotes: false }
    }

    /// Whether a line is a row whatever its quotes. Many tools write tabs with no quoting at all, and
    /// then the next line has as many cells, which the rest of a quoted cell would not.
    pub fn is_whole_row(&self, line: &str, next: Option<&str>) -> bool {
        let tabs = |line: &str| line.matches('\t').count();
        let goes_on = |next: &str| {
            closing_quote(next).is_some_and(|at| !next[..at].contains('\t') && next[at + 1..].starts_with('\t'))
        };
        self.delimiter == '\t'
            && !self.in_quotes
            && line.contains('"')
            && tabs(line) > 0
            && next.is_none_or(|next| tabs(next) == tabs(line) && !goes_on(next))
    }

    /// Returns the cells once the record is complete. Fails if a quoted cell that spans lines
    /// ends badly, which is how an unclosed quote shows when a later cell has quotes too.
    pub fn feed(&mut self, line: &str, is_whole_row: bool) -> Result<Option<Vec<String>>, ()> {
        let mut rest = line;
        loop {
            let continued = std::mem::take(&mut self.in_quotes);
            let quoted = if continued { Some(rest) } else { rest.trim_start_matches(' ').strip_prefix('"') };
            let mut cell = if continued { self.cells.pop().unwrap_or_default() + "\n" } else { String::new() };
            let mut end = None;
            if let Some(quoted) = quoted.filter(|quoted| !is_whole_row || closing_quote(quoted).is_some()) {
                let Some(close) = closing_quote(quoted) else {
                    self.cells.push(cell + &quoted.replace("\"\"", "\""));
                    self.in_quotes = true;
                    return Ok(None);
                };
                let after = quoted[close + 1..].trim_start_matches(' ');
                if after.is_empty() || after.starts_with(self.delimiter) {
                    cell += &quoted[..close].replace("\"\"", "\"");
                    end = Some(rest.len() - after.len());
                } else if continued {
                    self.cells.clear();
                    return Err(());
                }
            }
            // A cell such as `"yes" he said` only begins with a quote, and is taken as it stands.
            let end = end.unwrap_or_else(|| {
                let end = rest.find(self.delimiter).unwrap_or(rest.len());
                cell += &rest[..end];
                end
            });
            self.cells.push(cell);
            match rest[end..].strip_prefix(self.delimiter) {
                Some(next) => rest = next,
                None => return Ok(Some(std::mem::take(&mut self.cells))),
            }
        }
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The cells of one line, unless it leaves a quote open.
pub fn split_cells(line: &str, delimiter: char) -> Option<Vec<String>> {
    Record::new(delimiter).feed(line, false).ok().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_as_spreadsheets_and_people_write_them() {
        assert_eq!(
            split_cells(r#"a,"b,""c""", "d" ,,"e" f,g"h"#, ',').unwrap(),
            ["a", "b,\"c\"", "d", "", "\"e\" f", "g\"h"]
        );
        let mut record = Record::new(';');
        assert_eq!(
            (record.feed("1;\"a", false), record.feed("b\";2", false)),
            (Ok(None), Ok(Some(vec!["1".into(), "a\nb".into(), "2".into()])))
        );
        assert_eq!((record.feed("1;\"a", false), record.feed("2;\"b\"", false)), (Ok(None), Err(())));
    }
}
