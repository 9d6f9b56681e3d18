//! What percent-encoding and quoted-printable share: a marker and two hex digits stand for a byte.

/// How a byte is written: up to three characters, then their count. Encoders store all four bytes
/// and advance by the count, so mixed input costs no mispredicted branches.
#[derive(Clone, Copy)]
pub(super) struct Spelling([u8; 4]);

impl Spelling {
    pub const fn literal(byte: u8) -> Self {
        Self([byte, 0, 0, 1])
    }

    pub const fn escaped(marker: u8, byte: u8) -> Self {
        const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
        Self([marker, DIGITS[byte as usize >> 4], DIGITS[byte as usize & 15], 3])
    }

    /// A spelling for every byte: literal within the inclusive `ranges`, else escaped.
    pub const fn table(marker: u8, mut ranges: &[[u8; 2]]) -> [Self; 256] {
        let mut table = [Self::literal(0); 256];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = Self::escaped(marker, byte as u8);
            byte += 1;
        }
        while let [[first, last], rest @ ..] = ranges {
            byte = *first as usize;
            while byte <= *last as usize {
                table[byte] = Self::literal(byte as u8);
                byte += 1;
            }
            ranges = rest;
        }
        table
    }

    #[inline]
    pub fn width(self) -> usize {
        self.0[3].into()
    }

    #[inline]
    pub fn is_literal(self) -> bool {
        self.width() == 1
    }

    /// Needs four bytes of room at `at`. Returns where the next spelling goes.
    #[inline]
    pub fn write(self, buffer: &mut [u8], at: usize) -> usize {
        buffer[at..at + 4].copy_from_slice(&self.0);
        at + self.width()
    }
}

/// Appends `text` up to the first of `markers`, and returns the rest. `output` has room for `text`.
#[inline(always)]
pub(super) fn copy_run<'a>(text: &'a [u8], markers: [u8; 3], output: &mut Vec<u8>) -> &'a [u8] {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    // Most runs are shorter than a word, and for those the calls to memchr and memcpy are the cost.
    if let Some(bytes) = text.first_chunk::<8>() {
        let zero_bytes = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
        let word = u64::from_le_bytes(*bytes);
        let found = markers.iter().fold(0, |found, &marker| found | zero_bytes(word ^ (ONES * u64::from(marker))));
        if found != 0 {
            let (start, length) = (output.len(), found.trailing_zeros() as usize / 8);
            output.extend_from_slice(bytes);
            output.truncate(start + length);
            return &text[length..];
        }
    }
    let (run, rest) = text.split_at(memchr::memchr3(markers[0], markers[1], markers[2], text).unwrap_or(text.len()));
    output.extend_from_slice(run);
    rest
}
