//! Opens a file as bytes in which line ends are ASCII: decompressed, and UTF-16 turned into UTF-8.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};

use super::Input;
use super::encoding::unmarked_utf16;
use super::expansion::Bounded;
use crate::error::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// Far above what `xz -9` needs.
const XZ_MEMORY_LIMIT: u64 = 512 << 20;

/// How files that are often mistaken for text begin, with what to do instead.
const NOT_TEXT: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip or Office file; unpack it, or save it as CSV or text"),
    (b"\xD0\xCF\x11\xE0", "an old Office file; save it as CSV or text"),
    (b"%PDF-", "a PDF file; extract its text first"),
    (b"{\\rtf", "an RTF file; save it as plain text"),
    (b"BZh91AY", "a bzip2 file; unpack it, or use gzip, xz or zstd"),
    (b"SQLite format 3", "a database; name a text file"),
    (b"\x1F\x8B\x08", "compressed twice; unpack it once"),
    (b"\xFF\xFE\0\0", "UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "UTF-32; save it as UTF-8"),
];

pub type Bytes = BufReader<Box<dyn Read + Send>>;

/// Also returns the encoding, if it is given or the first bytes show it.
pub fn open(input: &Input, given: Option<&'static Encoding>) -> Result<(Bytes, Option<&'static Encoding>)> {
    let refuse = |cause: String| Error::at_line(&input.name, 1, cause);
    let mut stream = open_unpacked(input)?;
    let mut head = Vec::new();
    (&mut stream).take(BUFFER_BYTES as u64).read_to_end(&mut head).map_err(|error| refuse(unreadable(&error)))?;
    if let Some((_, what)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(refuse(format!("this is binary data, not text: it is {what}")));
    }
    let mark = Encoding::for_bom(&head);
    let encoding = mark.map(|(encoding, _)| encoding).or(given).or_else(|| unmarked_utf16(&head));
    let wide = encoding.filter(|&encoding| encoding == UTF_16LE || encoding == UTF_16BE);
    if wide.is_none() && is_binary(&head) {
        return Err(refuse("this is binary data, not text; name a text file, or give its --encoding".into()));
    }
    head.drain(..mark.map_or(0, |(_, length)| length));
    let stream = Cursor::new(head).chain(stream);
    let stream: Box<dyn Read + Send> = match wide {
        Some(wide) => Box::new(Narrowing {
            source: BufReader::new(stream),
            decoder: Some(wide.new_decoder_without_bom_handling()),
            ready: Cursor::default(),
        }),
        None => Box::new(stream),
    };
    Ok((BufReader::with_capacity(BUFFER_BYTES, stream), encoding))
}

pub fn unreadable(error: &io::Error) -> String {
    if error.kind() == io::ErrorKind::FileTooLarge {
        return error.to_string();
    }
    format!("the file cannot be read on from here ({error}); if it is compressed, it is damaged or cut short")
}

/// Opens a file so that `bytes_read` grows as it is read.
pub fn open_counted(input: &Input) -> Result<impl BufRead + Send + use<>> {
    let file = File::open(&input.path).map_err(|error| Error::file(&input.path, error))?;
    Ok(BufReader::with_capacity(BUFFER_BYTES, Counting(file, input.bytes_read.clone())))
}

/// Opens a file and decompresses it, within the limit on expansion.
pub fn open_unpacked(input: &Input) -> Result<impl Read + Send + use<>> {
    // A progress bar resets the input's own count.
    let packed_bytes = Arc::<AtomicU64>::default();
    let packed = BufReader::with_capacity(BUFFER_BYTES, Counting(open_counted(input)?, packed_bytes.clone()));
    let unpacked = decompressed(packed).map_err(|error| Error::at_line(&input.name, 1, unreadable(&error)))?;
    Ok(Bounded::new(unpacked, packed_bytes))
}

pub fn decompressed(mut file: impl BufRead + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
    Ok(match file.fill_buf()? {
        [0x1F, 0x8B, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(file)),
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            Box::new(zstd::Decoder::with_buffer(file)?)
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
            let stream = liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY_LIMIT, liblzma::stream::CONCATENATED)?;
            Box::new(liblzma::bufread::XzDecoder::new_stream(file, stream))
        }
        _ => Box::new(file),
    })
}

/// Text may have a stray control character, but not many. Archives pad their headers with zeros.
fn is_binary(head: &[u8]) -> bool {
    // CHAT puts the times of each line between two 0x15.
    let is_chat = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head).starts_with(b"@");
    let is_usual = |byte: u8| b"\t\n\x0B\x0C\r\x1A\x1B".contains(&byte) || (is_chat && byte == 0x15);
    let controls = head.iter().filter(|&&byte| byte < 0x20 && !is_usual(byte)).count();
    (controls > 8 && controls * 16 > head.len()) || head.get(257..262) == Some(b"ustar")
}

struct Counting<R>(R, Arc<AtomicU64>);

impl<R: Read> Read for Counting<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.0.read(buffer)?;
        self.1.fetch_add(size as u64, Ordering::Relaxed);
        Ok(size)
    }
}

/// Turns UTF-16 into UTF-8. What is malformed becomes an invalid byte, for its line to be named.
struct Narrowing<R> {
    source: R,
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for Narrowing<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let wide = self.source.fill_buf()?;
            let mut narrow = vec![0; wide.len() * 2 + 8];
            let last = wide.is_empty();
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(wide, &mut narrow, last);
            narrow.truncate(written);
            if matches!(result, DecoderResult::Malformed(..)) {
                narrow.push(0xFF);
            }
            self.source.consume(read);
            self.ready = Cursor::new(narrow);
            self.decoder.take_if(|_| last);
        }
        self.ready.read(buffer)
    }
}
