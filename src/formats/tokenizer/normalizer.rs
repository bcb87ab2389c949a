//! What a SentencePiece model does to text before it cuts it.

use super::proto::{ModelProto, PieceType};

/// Stands for a space within pieces.
pub const SPACE: char = '▁';

/// The model's replacements: a Darts double array from UTF-8 bytes to offsets into `targets`.
#[derive(Default)]
struct CharacterMap {
    cells: Vec<u32>,
    /// Each ends in a zero byte.
    targets: Vec<u8>,
}

impl CharacterMap {
    /// The length of the array in bytes, the array, and the targets. A model may have no map.
    fn parse(bytes: &[u8]) -> Option<CharacterMap> {
        if bytes.is_empty() {
            return Some(CharacterMap::default());
        }
        let (length, rest) = bytes.split_first_chunk()?;
        let (array, targets) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        let cells = array.as_chunks().0.iter().map(|&cell| u32::from_le_bytes(cell)).collect();
        Some(CharacterMap { cells, targets: targets.to_vec() })
    }

    /// The longest start of the text that is replaced, as its length and its replacement.
    fn longest(&self, text: &str) -> Option<(usize, &str)> {
        const IS_VALUE: u32 = 1 << 31;
        const HAS_VALUE: u32 = 1 << 8;
        const HAS_LARGE_OFFSET: u32 = 1 << 9;
        let offset = |cell: u32| ((cell >> 10) << if cell & HAS_LARGE_OFFSET == 0 { 0 } else { 8 }) as usize;
        let mut node = offset(*self.cells.first()?);
        let mut found = None;
        for (length, byte) in (1..).zip(text.bytes()) {
            node ^= usize::from(byte);
            let Some(&cell) = self.cells.get(node).filter(|&cell| cell & (IS_VALUE | 0xFF) == u32::from(byte)) else {
                break;
            };
            node ^= offset(cell);
            if cell & HAS_VALUE != 0 && text.is_char_boundary(length) {
                found = Some((length, self.cells.get(node)? & !IS_VALUE));
            }
        }
        let (length, start) = found?;
        let target = self.targets.get(start as usize..)?.split(|&byte| byte == 0).next()?;
        Some((length, str::from_utf8(target).ok()?))
    }
}

pub struct Normalizer {
    map: CharacterMap,
    /// The user's own pieces, which are never changed or split; the longest first.
    reserved: Vec<String>,
    adds_space: bool,
    space_is_suffix: bool,
    squeezes_spaces: bool,
}

impl Normalizer {
    pub fn new(model: &ModelProto) -> Option<Normalizer> {
        let reserved = model.pieces.iter().filter(|piece| piece.kind() == PieceType::UserDefined);
        let mut reserved: Vec<String> = reserved.map(|piece| piece.text.clone()).collect();
        reserved.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
        Some(Normalizer {
            map: CharacterMap::parse(&model.normalizer.precompiled_charsmap)?,
            reserved,
            adds_space: model.normalizer.add_dummy_prefix(),
            space_is_suffix: model.trainer.treat_whitespace_as_suffix(),
            squeezes_spaces: model.normalizer.remove_extra_whitespaces(),
        })
    }

    /// The length of the reserved piece that the text begins with.
    pub fn reserved_length(&self, text: &str) -> Option<usize> {
        self.reserved.iter().find(|piece| text.starts_with(*piece)).map(String::len)
    }

    pub fn normalize(&self, text: &str) -> String {
        let mut normal = String::with_capacity(text.len());
        let mut rest = text;
        while let Some(first) = rest.chars().next() {
            let (length, replacement) = match self.reserved_length(rest) {
                Some(length) => (length, &rest[..length]),
                None => self.map.longest(rest).unwrap_or((first.len_utf8(), &rest[..first.len_utf8()])),
            };
            let is_squeezed = self.squeezes_spaces && (normal.is_empty() || normal.ends_with(' '));
            normal += if is_squeezed { replacement.trim_start_matches(' ') } else { replacement };
            rest = &rest[length..];
        }
        let mut normal = normal.replace(' ', SPACE.encode_utf8(&mut [0; 4]));
        if self.squeezes_spaces {
            normal.truncate(normal.trim_end_matches(SPACE).len());
        }
        if self.adds_space && !normal.is_empty() {
            normal.insert(if self.space_is_suffix { normal.len() } else { 0 }, SPACE);
        }
        normal
    }
}
