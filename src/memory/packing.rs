//! How values are laid out in temporary files. Most numbers are small, so their high zero bytes are left out.

/// Follows the values of a block, so that a number can always be read as sixteen bytes.
pub(super) const PADDING: usize = 16;

/// A value that can be written to a temporary file.
pub trait Packed: Copy + Send + Sync {
    fn pack(self, bytes: &mut Vec<u8>);

    /// Takes one value off the front of what `pack` wrote.
    fn unpack(bytes: &mut &[u8]) -> Self;
}

impl Packed for u128 {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        let length = (u128::BITS - self.leading_zeros()).div_ceil(8) as usize;
        let end = bytes.len() + 1 + length;
        bytes.push(length as u8);
        bytes.extend_from_slice(&self.to_le_bytes());
        bytes.truncate(end);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> u128 {
        let length = usize::from(bytes[0]);
        let with_later_bytes = u128::from_le_bytes(*bytes[1..].first_chunk().expect("a block is padded"));
        *bytes = &bytes[1 + length..];
        with_later_bytes & u128::MAX.unbounded_shr(u128::BITS - 8 * length as u32)
    }
}

impl Packed for u64 {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        u128::from(self).pack(bytes);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> u64 {
        u128::unpack(bytes) as u64
    }
}

macro_rules! packed_as_bits {
    ($type:ty, $to_bits:expr, $from_bits:expr) => {
        impl Packed for $type {
            #[inline]
            fn pack(self, bytes: &mut Vec<u8>) {
                u64::pack($to_bits(self), bytes);
            }

            #[inline]
            fn unpack(bytes: &mut &[u8]) -> $type {
                $from_bits(u64::unpack(bytes))
            }
        }
    };
}

packed_as_bits!(i64, i64::cast_unsigned, u64::cast_signed);
packed_as_bits!(f64, f64::to_bits, f64::from_bits);
packed_as_bits!(f32, |value: f32| value.to_bits().into(), |bits| f32::from_bits(bits as u32));
packed_as_bits!(bool, u64::from, |bits| bits != 0);

impl Packed for () {
    fn pack(self, _: &mut Vec<u8>) {}

    fn unpack(_: &mut &[u8]) {}
}

impl<A: Packed, B: Packed> Packed for (A, B) {
    #[inline]
    fn pack(self, bytes: &mut Vec<u8>) {
        self.0.pack(bytes);
        self.1.pack(bytes);
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> (A, B) {
        (A::unpack(bytes), B::unpack(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_values_come_back() {
        let values = [(0, (-1, 0.1)), (u128::MAX, (i64::MIN, f64::MAX)), (256, (255, 0.0))];
        let mut bytes = Vec::new();
        for value in values {
            value.pack(&mut bytes);
        }
        bytes.extend([0xFF; PADDING]);
        let mut rest = &bytes[..];
        assert_eq!([(); 3].map(|()| <(u128, (i64, f64))>::unpack(&mut rest)), values);
        assert_eq!(rest.len(), PADDING);
    }
}
