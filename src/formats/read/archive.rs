//! tar and zip. An archive is one file of the corpus, and each file in it begins a document.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::{BUILT_IN_ANALYZER, Edition, Event, ReadReport, office};
use crate::digest::Digest;
use crate::error::{Error, Result};
use crate::formats::bystanders::Bystander;
use crate::formats::conventions::{Metadata, Removal};
use crate::formats::decode::{Input, MAX_EXPANSION, decompressed, most_unpacked_bytes, open_counted, unreadable};
use crate::formats::health::Doubt;
use crate::memory::{TempFolder, temp_fault};

const MAX_MEMBERS: usize = 500_000;

/// tar keeps a long name in memory, so all that is read between two files has a limit.
const MAX_HEADER_BYTES: u64 = 1 << 20;

const TAR_HEADER_BYTES: u64 = 512;

/// The files of an archive, in a temporary folder. They are named by number, so no name in the
/// archive decides where anything is written.
pub struct Unpacked<'a> {
    archive: &'a Input,
    edition: Edition,
    folder: TempFolder,
    members: Vec<(String, PathBuf)>,
    bystanders: Vec<(Bystander, String)>,
    seen: usize,
    bytes: u64,
}

type Found<'a> = &'a mut dyn FnMut(Event) -> Result<()>;

/// `None` if the file is no archive.
pub fn unpack(input: &Input, edition: Edition) -> Result<Option<Unpacked<'_>>> {
    let mut head = Vec::new();
    let unseen = Input { bytes_read: Default::default(), ..input.clone() };
    // A file that cannot be read gets its error as text.
    let _ = decompressed(open_counted(&unseen)?).and_then(|bytes| bytes.take(TAR_HEADER_BYTES).read_to_end(&mut head));
    if !is_tar(&head) && !is_zip(&head) {
        return Ok(None);
    }
    if edition.knows_meetings() && is_zip(&head) && office::format_of(&input.path).is_some() {
        return Ok(None);
    }
    let folder = TempFolder::new()?;
    let mut unpacked =
        Unpacked { archive: input, edition, folder, members: Vec::new(), bystanders: Vec::new(), seen: 0, bytes: 0 };
    let outcome = if is_zip(&head) { unpacked.unzip() } else { unpacked.untar() };
    outcome.map_err(|error| match error.downcast::<Error>() {
        Ok(own) => own,
        Err(error) if error.kind() == io::ErrorKind::StorageFull => temp_fault(error),
        Err(error) => Error::input(format!("{}: {}", input.name, unreadable(&error))),
    })?;
    unpacked.members.sort();
    Ok(Some(unpacked))
}

fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar")
}

fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04")
}

/// Windows writes names in Shift_JIS.
fn decoded(name: &[u8]) -> String {
    let name = str::from_utf8(name).map_or_else(|_| encoding_rs::SHIFT_JIS.decode(name).0, Into::into);
    name.trim_start_matches("./").to_owned()
}

impl Unpacked<'_> {
    fn refusal(&self, cause: &str) -> io::Error {
        io::Error::other(Error::input(format!("{}: {cause}", self.archive.name)))
    }

    fn untar(&mut self) -> io::Result<()> {
        let allowance = Rc::new(Cell::new(MAX_HEADER_BYTES));
        let bytes = decompressed(open_counted(self.archive).map_err(io::Error::other)?)?;
        let mut archive = tar::Archive::new(Rationed { bytes, allowance: allowance.clone() });
        for entry in archive.entries()? {
            let mut entry = entry?;
            allowance.set(u64::MAX);
            if entry.header().entry_type().is_file() {
                self.take(decoded(&entry.path_bytes()), 0, &mut entry)?;
            }
            // What is passed over must still be decompressed, so it counts too.
            self.bytes += TAR_HEADER_BYTES;
            self.copy(&mut entry, &mut io::sink())?;
            allowance.set(MAX_HEADER_BYTES);
        }
        Ok(())
    }

    fn unzip(&mut self) -> io::Result<()> {
        let damaged =
            |error| self.refusal(&format!("this zip file cannot be read ({error}); unpack it, and add the folder"));
        let mut archive = zip::ZipArchive::new(BufReader::new(File::open(&self.archive.path)?)).map_err(damaged)?;
        if ["[Content_Types].xml", "mimetype"].iter().any(|name| archive.index_for_name(name).is_some()) {
            return Err(self.refusal(
                "this is an Office file or an e-book of a kind that cannot be read; save it as docx, xlsx, CSV or text",
            ));
        }
        // Tools disagree on whether the later one replaces the earlier, and the zip reader can reach only one.
        if self.edition.knows_meetings() && archive.has_duplicate_names() {
            return Err(self.refusal(
                "this zip has several files of one name; unpack it, keeping those that you want, and add the folder",
            ));
        }
        // Files may overlap, and so claim more bytes than there are.
        let mut unread = self.archive.path.metadata()?.len();
        for index in 0..archive.len() {
            let mut member = archive.by_index(index).map_err(|error| {
                self.refusal(&format!("a file in this zip cannot be read ({error}); unpack it, and add the folder"))
            })?;
            let size = member.compressed_size().min(unread);
            unread -= size;
            self.archive.bytes_read.fetch_add(size, Ordering::Relaxed);
            let mut name = decoded(member.name_raw());
            let mut is_file = member.is_file();
            // Windows may part folders by \, and that is also the last byte of 表 in Shift_JIS.
            if self.edition.knows_meetings() {
                name = name.replace('\\', "/");
                is_file = !name.ends_with('/') && !member.is_symlink();
            }
            if is_file {
                self.take(name, member.size(), &mut member)?;
            }
        }
        Ok(())
    }

    /// `declared` is the size that the file claims, if its compressed bytes have been counted already.
    fn take(&mut self, name: String, declared: u64, content: &mut dyn Read) -> io::Result<()> {
        self.seen += 1;
        if self.seen > MAX_MEMBERS {
            return Err(self.refusal(&format!(
                "the archive is over the limit of {MAX_MEMBERS} files; unpack it, and add the folder"
            )));
        }
        if name.split('/').any(|part| (part.starts_with('.') && part != "..") || part == "__MACOSX") {
            return Ok(());
        }
        if let Some(kind) = Bystander::named(name.rsplit('/').next().unwrap_or_default(), self.edition) {
            self.bystanders.push((kind, name));
            return Ok(());
        }
        self.require_room(declared)?;
        let packed = self.folder.path().join("packed");
        self.copy(content, &mut File::create(&packed)?)?;
        let mut bytes = decompressed(BufReader::new(File::open(&packed)?))?;
        let mut head = Vec::new();
        (&mut bytes).take(TAR_HEADER_BYTES).read_to_end(&mut head)?;
        if self.edition.knows_meetings() && office::format_of(&packed).is_some() {
            // Its parts are unpacked later, but count here, or the limit would grow with each such file.
            self.bytes = self.bytes.saturating_add(office::text_bytes(&packed));
            self.require_room(0)?;
        } else if is_tar(&head) || is_zip(&head) {
            self.bystanders.push((Bystander::InnerArchive, name));
            return Ok(());
        }
        let mut start = Vec::new();
        File::open(&packed)?.take(TAR_HEADER_BYTES).read_to_end(&mut start)?;
        let path = self.folder.path().join(self.members.len().to_string());
        if start == head {
            drop(bytes);
            std::fs::rename(&packed, &path)?;
        } else {
            self.copy(&mut Cursor::new(head).chain(bytes), &mut File::create(&path)?)?;
        }
        self.members.push((name, path));
        Ok(())
    }

    fn require_room(&self, more: u64) -> io::Result<()> {
        let read = self.archive.bytes_read.load(Ordering::Relaxed);
        if self.bytes.saturating_add(more) <= most_unpacked_bytes(read) {
            return Ok(());
        }
        Err(self.refusal(&format!(
            "the archive grows over the limit of {MAX_EXPANSION} times its size; if it is sound, unpack it and add the folder"
        )))
    }

    /// Stops as soon as more has come out than what has gone in allows.
    fn copy(&mut self, from: &mut dyn Read, to: &mut dyn io::Write) -> io::Result<()> {
        loop {
            let copied = io::copy(&mut from.take(1 << 20), to)?;
            self.bytes += copied;
            self.require_room(0)?;
            if copied == 0 {
                return Ok(());
            }
        }
    }

    /// Reads the files in order of their names, and reports on them as one.
    pub fn read(
        self,
        read_file: impl Fn(&Input, Found<'_>) -> Result<ReadReport>,
        found: Found<'_>,
    ) -> Result<ReadReport> {
        let mut reports: Vec<ReadReport> = Vec::new();
        let mut holders: HashMap<Digest, &str> = HashMap::new();
        for (name, path) in &self.members {
            let with_name = |metadata: Option<Metadata>| {
                let mut metadata = metadata.unwrap_or_default();
                metadata.insert("member".to_owned(), name.as_str().into());
                Event::Document { metadata: Some(metadata) }
            };
            found(with_name(None))?;
            let input = Input {
                name: format!("{}/{name}", self.archive.name),
                budget: self.archive.budget,
                ..Input::new(path)
            };
            let mut report = read_file(&input, &mut |event| match event {
                Event::Document { metadata } => found(with_name(metadata)),
                sentence => found(sentence),
            })?;
            if let Some(twin) = report.incipit.and_then(|incipit| holders.insert(incipit, name)) {
                report.doubts.push(Doubt {
                    finding: format!("its {name} has the same text as its {twin}, and both are counted"),
                    remedy: "unpack it, and add only one".to_owned(),
                });
            }
            reports.push(report);
        }
        let mut reports = reports.into_iter();
        let Some(mut whole) = reports.next() else {
            return Err(Error::input(format!("{}: the archive holds no text file", self.archive.name)));
        };
        for report in reports {
            whole.skipped_lines += report.skipped_lines;
            whole.removed = Removal::sum(whole.removed.iter().chain(&report.removed));
            whole.warnings.extend(report.warnings);
            for doubt in report.doubts {
                if whole.doubts.iter().all(|known| known.remedy != doubt.remedy) {
                    whole.doubts.push(doubt);
                }
            }
            if whole.analyzer == BUILT_IN_ANALYZER {
                whole.analyzer = report.analyzer;
            }
        }
        Ok(ReadReport { members: Some(self.members.len() as u64), bystanders: self.bystanders, ..whole })
    }
}

/// Gives no more bytes than it is allowed.
struct Rationed<R> {
    bytes: R,
    allowance: Rc<Cell<u64>>,
}

impl<R: Read> Read for Rationed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.bytes.read(buffer)?;
        let left = self.allowance.get().checked_sub(size as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a header is over the limit of 1 MiB"))?);
        Ok(size)
    }
}
