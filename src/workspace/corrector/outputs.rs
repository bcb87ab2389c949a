//! Which files `correct` reads, and where each result goes.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::workspace::Source;
use crate::workspace::files::paths::resolved;
use crate::workspace::score::files_in;

/// Results are written without these, so the ending goes too. gzip is kept.
const OTHER_COMPRESSIONS: [&str; 2] = ["zst", "xz"];

pub struct Transfer {
    pub source: Source,
    pub output: PathBuf,
}

/// One file goes to `output`, or into it if that is a folder. Several go into it, under their own names.
pub fn plan(paths: &[PathBuf], output: &Path, budget: Budget, warnings: &mut Vec<String>) -> Result<Vec<Transfer>> {
    let names_folder = output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator);
    let is_single = paths.len() == 1 && !paths[0].is_dir();
    let mut transfers = Vec::new();
    for path in paths {
        if !path.is_dir() {
            let inside = || output.join(uncompressed(Path::new(path.file_name().unwrap_or_default())));
            let output = if is_single && !names_folder { output.to_owned() } else { inside() };
            transfers.push(Transfer { source: Source::open(path, budget)?, output });
            continue;
        }
        let results = resolved(output);
        let holds_results = results != resolved(path) && results.starts_with(resolved(path));
        for source in files_in(path, budget, warnings)? {
            // An earlier run's results may lie within the folder.
            if !(holds_results && resolved(&source.input.path).starts_with(&results)) {
                let output =
                    output.join(uncompressed(source.input.path.strip_prefix(path).unwrap_or(&source.input.path)));
                transfers.push(Transfer { source, output });
            }
        }
    }
    Ok(transfers)
}

fn uncompressed(name: &Path) -> PathBuf {
    let is_compressed = name.extension().is_some_and(|ending| OTHER_COMPRESSIONS.iter().any(|known| ending == *known));
    if is_compressed { name.with_extension("") } else { name.to_owned() }
}

/// No result may take the place of a transcript, or of another result.
pub fn require_safe(paths: &[PathBuf], output: &Path, transfers: &[Transfer]) -> Result<()> {
    let is_stream = |path: &Path| path == Path::new("-");
    let is_single = paths.len() == 1 && !paths[0].is_dir();
    if !is_single && (is_stream(output) || output.is_file()) {
        return Err(Error::usage("several transcripts need a folder for their results; name one with --output"));
    }
    if paths.iter().any(|path| is_stream(path)) && transfers.iter().any(|transfer| transfer.output != output) {
        return Err(Error::usage("standard input has no name to go by in a folder; correct it alone, into a file"));
    }
    let inputs: HashSet<PathBuf> = transfers.iter().map(|transfer| resolved(&transfer.source.input.path)).collect();
    let mut outputs = HashSet::new();
    for Transfer { output, .. } in transfers.iter().filter(|transfer| !is_stream(&transfer.output)) {
        if inputs.contains(&resolved(output)) {
            return Err(Error::input(format!(
                "{} is one of the transcripts, and what was heard would be lost; give --output another path",
                output.display()
            )));
        }
        if !outputs.insert(resolved(output)) {
            return Err(Error::input(format!(
                "two transcripts would be written to {}; give the folder that holds both, or correct them apart",
                output.display()
            )));
        }
    }
    Ok(())
}
