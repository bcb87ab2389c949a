//! A user's words, compiled as the embedded ones are.

use super::tables::Entry;
use super::trie::{self, Prefix};

#[derive(Clone)]
pub struct UserWords {
    pub trie: Vec<Prefix>,
    pub entries: Vec<Entry>,
    pub features: Vec<String>,
}

impl UserWords {
    /// Takes complete lines of a MeCab dictionary, and our number for each of IPADIC's contexts.
    pub fn compile(csv: &str, contexts: &[u16]) -> Result<UserWords, String> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(csv.as_bytes());
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(|error| error.to_string())?;
            let cells: Vec<&str> = record.iter().collect();
            rows.push(row(&cells, contexts).ok_or_else(|| format!("\"{}\" is no complete entry", cells.join(",")))?);
        }
        rows.sort_by_cached_key(|(word, ..)| trie::order(word));
        let words: Vec<&str> = rows.iter().map(|(word, ..)| word.as_str()).collect();
        let trie = trie::build(&words).ok_or("a word has more than 65,535 entries; remove the repeated lines")?;
        let (entries, features) = rows.into_iter().map(|(_, entry, features)| (entry, features)).unzip();
        Ok(UserWords { trie, entries, features })
    }
}

fn row(cells: &[&str], contexts: &[u16]) -> Option<(String, Entry, String)> {
    let [word, left, right, cost, features @ ..] = cells else { return None };
    let context = |cell: &str| contexts.get(cell.parse::<usize>().ok()?).copied();
    let entry = Entry { left_context: context(left)?, right_context: context(right)?, cost: cost.parse().ok()? };
    Some((word.to_string(), entry, features.join(",")))
}
