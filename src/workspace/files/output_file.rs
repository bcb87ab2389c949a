//! Writes files that appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};
use crate::workspace::Workspace;

/// Writes to `path`, through gzip if it ends in `.gz`. An earlier file stays until the new one is
/// complete. `-` is standard output.
pub fn write_file<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    write_file_as(path, path, write)
}

/// As [`write_file`], for a file that messages call by another path.
pub(super) fn write_file_as<T>(
    path: &Path,
    shown: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let failed = |error| Error::file(shown, error);
    let through = |out: &mut dyn Write| {
        let mut out = BufWriter::with_capacity(1 << 16, Named { out, path: shown });
        let result = if path.extension().is_some_and(|extension| extension == "gz") {
            let mut compressed = BufWriter::new(GzEncoder::new(&mut out, Compression::default()));
            let result = write(&mut compressed)?;
            compressed.into_inner().map_err(|error| error.into_error())?.finish()?;
            result
        } else {
            write(&mut out)?
        };
        out.flush()?;
        Ok(result)
    };
    if path == Path::new("-") {
        return through(&mut std::io::stdout().lock());
    }
    // A pipe or a device cannot be replaced by renaming.
    if path.exists() && !path.is_file() {
        return through(&mut File::create(path).map_err(failed)?);
    }
    let mut file = AtomicWriteFile::open(path.canonicalize().as_deref().unwrap_or(path)).map_err(failed)?;
    let result = through(&mut file)?;
    file.commit().map_err(failed)?;
    Ok(result)
}

/// Puts a file's name into the errors of writing it, which callers cannot tell from those of reading.
struct Named<'a> {
    out: &'a mut dyn Write,
    path: &'a Path,
}

impl Named<'_> {
    fn named(&self, error: io::Error) -> io::Error {
        let name = if self.path == Path::new("-") { "standard output".into() } else { self.path.to_string_lossy() };
        let remedy =
            if error.kind() == io::ErrorKind::StorageFull { "; free some space, or write elsewhere" } else { "" };
        io::Error::new(error.kind(), format!("{name}: {error}{remedy}"))
    }
}

impl Write for Named<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| self.named(error))
    }
}

impl Workspace {
    /// As [`write_file`], but never over the database.
    pub(crate) fn write_file<T>(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
        self.require_other_file(path)?;
        write_file(path, write)
    }

    pub(crate) fn require_other_file(&self, path: &Path) -> Result<()> {
        if self.store.owns(path) {
            return Err(Error::input(format!("{} is the database itself; write to another file", path.display())));
        }
        Ok(())
    }
}
