//! What the columns of the public views mean.

/// Lines of a name, a tab and its meaning. `view.column` goes before `column` alone.
const DESCRIPTIONS: &str = include_str!("columns.tsv");

fn described(name: &str) -> Option<&'static str> {
    DESCRIPTIONS.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('\t'))
}

pub fn describe_column(view: &str, column: &str) -> Option<String> {
    if let Some(mean) = column.strip_suffix("_sd") {
        return Some(format!("The standard deviation of {mean} over the trials"));
    }
    if let Some(value) = column.strip_suffix("_low") {
        return Some(format!("The lower end of the 95% bootstrap interval of {value}"));
    }
    if let Some(value) = column.strip_suffix("_high") {
        return Some(format!("The upper end of the 95% bootstrap interval of {value}"));
    }
    described(&format!("{view}.{column}")).or_else(|| described(column)).map(String::from)
}

#[cfg(test)]
mod tests {
    use super::super::{migrate::migrate, queries};
    use super::*;

    #[test]
    fn every_column_is_described_and_nothing_else() {
        let connection = rusqlite::Connection::open_in_memory().unwrap();
        migrate(&connection).unwrap();
        let mut statement = connection.prepare(queries::SCHEMA).unwrap();
        let rows = statement.query_map([], |row| row.try_into()).unwrap();
        let columns: Vec<(String, String)> = rows.map(Result::unwrap).collect();
        let missing: Vec<_> = columns.iter().filter(|(view, column)| describe_column(view, column).is_none()).collect();
        assert!(columns.len() > 300 && missing.is_empty(), "{missing:?}");
        for name in DESCRIPTIONS.lines().map(|line| line.split('\t').next().unwrap()) {
            assert!(
                columns.iter().any(|(view, column)| name == column || name == format!("{view}.{column}")),
                "{name}"
            );
        }
    }
}
