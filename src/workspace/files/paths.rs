//! Paths as the database spells them. They may have been written on another system.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

/// A path as text. One that is not UTF-8, as from an old zip file, has its bytes escaped.
pub fn spelled(path: &Path) -> String {
    path.to_str().map_or_else(|| path.as_os_str().as_encoded_bytes().escape_ascii().to_string(), str::to_owned)
}

/// The path that some text names: itself, unless it is the spelling of one that is not UTF-8.
pub fn unspelled(path: &Path) -> PathBuf {
    #[cfg(unix)]
    if let Some(bytes) = path.to_str().filter(|text| text.contains("\\x") && !path.exists()).and_then(unescaped) {
        return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    }
    path.to_owned()
}

#[cfg(unix)]
fn unescaped(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut rest = text.bytes();
    while let Some(byte) = rest.next() {
        if byte != b'\\' {
            bytes.push(byte);
            continue;
        }
        bytes.push(match rest.next()? {
            b'x' => u8::from_str_radix(str::from_utf8(&[rest.next()?, rest.next()?]).ok()?, 16).ok()?,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            other => other,
        });
    }
    Some(bytes)
}

/// The full path without links, whether or not the file still exists.
pub fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolve = |ancestor: &Path| {
        let rest = absolute.strip_prefix(ancestor).ok()?;
        Some(ancestor.canonicalize().ok()?.components().chain(rest.components()).collect::<PathBuf>())
    };
    absolute.ancestors().find_map(resolve).unwrap_or_else(|| absolute.clone())
}

/// The name of a file within a corpus.
pub fn identity(path: &Path) -> String {
    spelled(&resolved(path))
}

pub fn exists(stored: &str) -> bool {
    unspelled(Path::new(stored)).exists()
}

/// The names along a stored path, spelled alike on every system: macOS stores が as か and a mark.
pub fn names(stored: &str) -> Vec<String> {
    let is_windows = stored.starts_with("\\\\") || stored.get(1..3) == Some(":\\");
    let separators: &[char] = if is_windows { &['/', '\\'] } else { &['/'] };
    stored.split(separators).filter(|name| !name.is_empty()).map(|name| name.nfc().collect()).collect()
}

/// The way from a folder to a file, with `/` on every system. Both are resolved. There is none between two of
/// Windows's drives.
pub fn relative(folder: &Path, file: &Path) -> Option<String> {
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return None;
    }
    let up = folder.components().skip(shared).map(|_| "..".to_owned());
    let down = file.components().skip(shared).map(|name| spelled(name.as_ref()).nfc().collect());
    Some(up.chain(down).collect::<Vec<String>>().join("/"))
}

/// Where a way that [`relative`] gave leads from a folder.
pub fn followed(folder: &Path, way: &str) -> Option<PathBuf> {
    let mut place = folder.to_owned();
    for name in way.split('/') {
        if name != ".." {
            place.push(unspelled(Path::new(name)));
        } else if !place.pop() {
            return None;
        }
    }
    Some(resolved(&place))
}

/// For each path, the fewest last names that no other path ends in. Moving them all changes none.
pub fn short_names(paths: &[&str]) -> Vec<String> {
    let paths: Vec<Vec<String>> = paths.iter().map(|path| names(path)).collect();
    let mut users: HashMap<&[String], usize> = HashMap::new();
    for path in &paths {
        for start in 0..path.len() {
            *users.entry(&path[start..]).or_default() += 1;
        }
    }
    let shortest = |path: &Vec<String>| {
        let mut endings = (0..path.len()).rev().map(|start| &path[start..]);
        endings.find(|ending| users[ending] == 1).unwrap_or(path).join("/")
    };
    paths.iter().map(shortest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_alike_on_every_system() {
        assert_eq!(short_names(&["/p/a/x", "/p/b/x"]), ["a/x", "b/x"]);
        assert_eq!(short_names(&["C:\\p\\か\u{3099}.txt"]), ["が.txt"]);
        assert_eq!(relative(Path::new("/p/db"), Path::new("/p/talks/1.txt")).unwrap(), "../talks/1.txt");
    }

    /// 表 in Shift_JIS ends in the byte of a backslash.
    #[cfg(unix)]
    #[test]
    fn a_shift_jis_name_is_spelled_and_found_again() {
        let path = Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"/p/\x95\x5c.txt"));
        assert_eq!(spelled(path), r"/p/\x95\\.txt");
        assert_eq!(unspelled(Path::new(&spelled(path))), path);
    }
}
