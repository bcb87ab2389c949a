//! Word and Excel files, which are zip files with their text in parts of XML (ECMA-376).

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use zip::ZipArchive;

use super::Format;
use super::xml_nodes::Nodes;
use crate::error::{Error, Result};
use crate::formats::conventions::Metadata;
use crate::formats::decode::{Input, MAX_EXPANSION, most_unpacked_bytes};
use crate::memory::{TempFolder, temp_fault};

/// Word on the web gives the second name.
pub const DOCUMENTS: [&str; 2] = ["word/document.xml", "word/document2.xml"];
pub const WORKBOOK: &str = "xl/workbook.xml";

type Zip = ZipArchive<BufReader<File>>;

fn open_zip(path: &Path) -> Option<Zip> {
    let mut file = File::open(path).ok()?;
    let mut magic = [0; 4];
    file.read_exact(&mut magic).ok().filter(|()| magic == *b"PK\x03\x04")?;
    ZipArchive::new(BufReader::new(file)).ok()
}

/// Names of parts ignore case, and some writers put backslashes in them.
fn normal_name(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_ascii_lowercase().replace('\\', "/")
}

struct Part {
    index: usize,
    /// The size that it claims to have. No more is ever taken from it.
    bytes: u64,
}

/// The parts that may be read, by their normal names.
fn text_parts(zip: &mut Zip) -> HashMap<String, Part> {
    const STARTS: [&str; 5] = ["word/document", "xl/workbook", "xl/_rels/", "xl/sharedstrings", "xl/worksheets/"];
    let mut parts = HashMap::new();
    for index in 0..zip.len() {
        let Ok(member) = zip.by_index_raw(index) else { continue };
        let name = normal_name(member.name_raw());
        if STARTS.iter().any(|start| name.starts_with(start)) {
            parts.insert(name, Part { index, bytes: member.size() });
        }
    }
    parts
}

fn claimed_bytes(parts: &HashMap<String, Part>) -> u64 {
    parts.values().fold(0, |sum, part| sum.saturating_add(part.bytes))
}

/// `None` if it is neither a Word nor an Excel file.
pub fn format_of(path: &Path) -> Option<Format> {
    let parts = text_parts(&mut open_zip(path)?);
    if DOCUMENTS.iter().any(|name| parts.contains_key(*name)) {
        return Some(Format::Docx);
    }
    parts.contains_key(WORKBOOK).then_some(Format::Xlsx)
}

/// The most that reading the file unpacks.
pub fn text_bytes(path: &Path) -> u64 {
    open_zip(path).map_or(0, |mut zip| claimed_bytes(&text_parts(&mut zip)))
}

pub struct Package {
    pub name: String,
    /// The most that it may unpack to.
    pub most_bytes: u64,
    zip: Zip,
    folder: TempFolder,
    /// No part is read twice, so the limit on their sum holds.
    unread: HashMap<String, Part>,
}

impl Package {
    pub fn open(input: &Input) -> Result<Package> {
        let refusal = |cause: &str| Error::input(format!("{}: {cause}", input.name));
        let mut zip = open_zip(&input.path).ok_or_else(|| {
            refusal("this is no docx or xlsx file, or it is damaged; save it again, or leave out --format")
        })?;
        let size = input.path.metadata().map_err(|error| Error::file(&input.path, error))?.len();
        let unread = text_parts(&mut zip);
        if claimed_bytes(&unread) > most_unpacked_bytes(size) {
            return Err(refusal(&format!(
                "the file grows over the limit of {MAX_EXPANSION} times its size; if it is sound, save it as CSV or text"
            )));
        }
        input.bytes_read.fetch_add(size, Ordering::Relaxed);
        Ok(Package {
            name: input.name.clone(),
            most_bytes: most_unpacked_bytes(size),
            zip,
            folder: TempFolder::new()?,
            unread,
        })
    }

    /// The XML of a part, if there is such a part and it has not been read.
    pub fn part(&mut self, name: &str) -> Result<Option<Nodes>> {
        let Some(Part { index, bytes: claimed }) = self.unread.remove(&normal_name(name.as_bytes())) else {
            return Ok(None);
        };
        let damaged = |error: &dyn std::fmt::Display| {
            Error::input(format!("{}: its {name} cannot be read ({error}); open the file and save it again", self.name))
        };
        let part = self.zip.by_index(index).map_err(|error| damaged(&error))?;
        let path = self.folder.path().join(index.to_string());
        let mut file = File::create(&path).map_err(temp_fault)?;
        match io::copy(&mut part.take(claimed.saturating_add(1)), &mut file) {
            Ok(copied) if copied <= claimed => {}
            Ok(_) => return Err(damaged(&"it is larger than it claims")),
            Err(error) if error.kind() == io::ErrorKind::StorageFull => return Err(temp_fault(error)),
            Err(error) => return Err(damaged(&error)),
        }
        let name = format!("{}/{name}", self.name);
        Nodes::open(&Input { name, encoding: Some("utf-8".to_owned()), ..Input::new(path) }).map(Some)
    }

    pub fn lacks(&self, name: &str) -> Error {
        Error::input(format!(
            "{}: the file has no {name}; leave out --format, or open the file and save it again",
            self.name
        ))
    }
}

pub fn attribute<'a>(attributes: &'a Metadata, name: &str) -> &'a str {
    attributes.get(name).and_then(|value| value.as_str()).unwrap_or_default()
}
