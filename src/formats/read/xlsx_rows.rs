//! The rows of an Excel sheet, with each cell as the text or number that is stored for it.

use super::office::{Package, attribute};
use super::xml_nodes::{Node, Nodes};
use crate::error::{Error, Result};
use crate::formats::decode::MAX_EXPANSION;
use crate::formats::words::is_blank;

/// Excel's own limit.
const MOST_COLUMNS: usize = 16_384;

/// The texts that cells refer to by number.
pub struct SharedStrings {
    file: String,
    strings: Vec<String>,
    /// Many cells may refer to one long text, or stand far to the right, so what rows come to has the file's limit too.
    bytes_left: u64,
}

impl SharedStrings {
    pub fn read(package: &mut Package) -> Result<SharedStrings> {
        let mut strings = Vec::new();
        if let Some(mut nodes) = package.part("xl/sharedStrings.xml")? {
            while let Some(node) = nodes.next()? {
                if matches!(node, Node::Open { name, .. } if name == "si") {
                    strings.push(content(&mut nodes)?);
                }
            }
        }
        Ok(SharedStrings { file: package.name.clone(), strings, bytes_left: package.most_bytes })
    }

    fn spend(&mut self, row: u64, bytes: usize) -> Result<()> {
        let cause =
            || format!("the cells grow over the limit of {MAX_EXPANSION} times the file's size; save it as CSV");
        self.bytes_left =
            self.bytes_left.checked_sub(bytes as u64).ok_or_else(|| Error::at_line(&self.file, row, cause()))?;
        Ok(())
    }
}

pub struct Rows<'a> {
    nodes: Nodes,
    shared: &'a mut SharedStrings,
    number: u64,
}

impl<'a> Rows<'a> {
    pub fn new(nodes: Nodes, shared: &'a mut SharedStrings) -> Self {
        Rows { nodes, shared, number: 0 }
    }

    /// The next row with any content, and its number.
    pub fn next(&mut self) -> Result<Option<(u64, Vec<String>)>> {
        while let Some(node) = self.nodes.next()? {
            let Node::Open { name, attributes } = node else { continue };
            if name == "row" {
                self.number = attribute(&attributes, "r").parse().unwrap_or(self.number.saturating_add(1));
                let cells = self.cells()?;
                if !cells.is_empty() {
                    return Ok(Some((self.number, cells)));
                }
            }
        }
        Ok(None)
    }

    fn cells(&mut self) -> Result<Vec<String>> {
        let mut cells: Vec<String> = Vec::new();
        let mut next_column = 0;
        loop {
            let attributes = match self.nodes.next()? {
                Some(Node::Open { attributes, .. }) => attributes,
                Some(Node::Text(_)) => continue,
                Some(Node::Close) | None => return Ok(cells),
            };
            let column = column(attribute(&attributes, "r")).unwrap_or(next_column);
            next_column = column.saturating_add(1);
            let stored = content(&mut self.nodes)?;
            let text = match attribute(&attributes, "t") {
                "s" if !stored.is_empty() => {
                    let shared = stored.trim().parse().ok().and_then(|index: usize| self.shared.strings.get(index));
                    shared.cloned().ok_or_else(|| self.damage("a cell refers to a text that is not there"))?
                }
                // Such as #N/A.
                "e" => continue,
                _ => stored,
            };
            if is_blank(&text) {
                continue;
            }
            if column >= MOST_COLUMNS {
                return Err(self.damage("a cell is beyond Excel's last column"));
            }
            self.shared.spend(self.number, text.len() + column.saturating_sub(cells.len()))?;
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
    }

    fn damage(&self, cause: &str) -> Error {
        Error::at_line(&self.shared.file, self.number, format!("{cause}; open the file and save it again"))
    }
}

/// The column of a reference such as `AB12`, from zero.
fn column(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase);
    letters
        .fold(0_usize, |sum, letter| sum.saturating_mul(26).saturating_add(usize::from(letter - b'A') + 1))
        .checked_sub(1)
}

/// The text of the cell or string that has just opened, without its formula and the reading that was typed for it.
fn content(nodes: &mut Nodes) -> Result<String> {
    let mut text = String::new();
    let mut open: Vec<String> = Vec::new();
    while let Some(node) = nodes.next()? {
        match node {
            Node::Open { name, .. } if name == "rPh" => nodes.skip_element()?,
            Node::Open { name, .. } => open.push(name),
            Node::Text(piece) if open.last().is_some_and(|name| name == "t" || name == "v") => text += &piece,
            Node::Text(_) => {}
            Node::Close if open.pop().is_some() => {}
            Node::Close => break,
        }
    }
    // Excel escapes a carriage return so.
    Ok(text.replace("_x000D_", ""))
}
