//! CompressedData (RFC 3274), which OpenSSL can parse but, if built without zlib, not make or open.

use flate2::{Compress, Compression, Decompress, FlushCompress, FlushDecompress, Status};

use super::structure::body;
use crate::error::{Error, Result};
use crate::logic::reader::der::{CONTEXT_0, OCTET_STRING, OID, SEQUENCE, element};
use crate::sys::memory;

/// 1.2.840.113549.1.9.16.1.9
const COMPRESSED_DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x09";
/// 1.2.840.113549.1.9.16.3.8
const ZLIB: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x03\x08";
/// 1.2.840.113549.1.7.1
const DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x01";

const CHUNK: usize = 64 * 1024;

/// The DER of a `ContentInfo` with `content` compressed.
pub fn compress(content: &[u8]) -> Result<Vec<u8>> {
    const VERSION: &[u8] = b"\x02\x01\x00";
    let typed = |name, inner: Vec<u8>| element(SEQUENCE, &[&element(OID, &[name])?, &element(CONTEXT_0, &[&inner])?]);
    let algorithm = element(SEQUENCE, &[&element(OID, &[ZLIB])?])?;
    let encapsulated = typed(DATA, element(OCTET_STRING, &[&deflate(content)?])?)?;
    typed(COMPRESSED_DATA, element(SEQUENCE, &[VERSION, &algorithm, &encapsulated])?)
}

/// Inflates `stream`, the content of the CompressedData `message`, to at most `limit` bytes.
pub fn uncompress(message: &[u8], stream: &[u8], limit: usize) -> Result<Vec<u8>> {
    let [_version, algorithm] = body(message).fields();
    if algorithm.fields::<1>()[0].content != ZLIB {
        return Err(Error::failure("unsupported compression algorithm: only zlib is known"));
    }
    inflate(stream, limit)
}

fn deflate(content: &[u8]) -> Result<Vec<u8>> {
    let (mut deflater, mut stream, mut chunk) =
        (Compress::new(Compression::default(), true), Vec::new(), vec![0; CHUNK]);
    loop {
        let rest = &content[deflater.total_in() as usize..];
        let status = deflater.compress(rest, &mut chunk, FlushCompress::Finish).map_err(std::io::Error::from)?;
        let produced = deflater.total_out() as usize - stream.len();
        memory::append(&mut stream, &chunk[..produced])?;
        if status == Status::StreamEnd {
            return Ok(stream);
        }
    }
}

fn inflate(stream: &[u8], limit: usize) -> Result<Vec<u8>> {
    let fault = |fault| Error::failure(format!("the compressed content {fault}"));
    let (mut inflater, mut content, mut chunk) = (Decompress::new(true), Vec::new(), vec![0; CHUNK]);
    loop {
        let start = inflater.total_in() as usize;
        let status = inflater
            .decompress(&stream[start..], &mut chunk, FlushDecompress::None)
            .map_err(|_| fault("is damaged"))?;
        let (end, produced) = (inflater.total_in() as usize, inflater.total_out() as usize - content.len());
        if produced > limit - content.len() {
            return Err(Error::failure(format!("the content inflates to more than {limit} bytes; raise max_size")));
        }
        memory::append(&mut content, &chunk[..produced])?;
        match status {
            Status::StreamEnd if end == stream.len() => return Ok(content),
            Status::StreamEnd => return Err(fault("is followed by other bytes")),
            _ if end == start && produced == 0 => return Err(fault("is truncated")),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_stored_block_inflates_only_with_its_checksum() {
        // RFC 1950's header, a final stored block of RFC 1951, and the Adler-32 of "abc".
        let mut stream = *b"\x78\x01\x01\x03\x00\xfc\xffabc\x02\x4d\x01\x27";
        assert_eq!(inflate(&stream, 3).unwrap(), b"abc");
        stream[13] ^= 1;
        assert!(inflate(&stream, 3).unwrap_err().to_string().contains("damaged"));
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(48))]

        #[test]
        fn the_limit_is_exact(piece in vec(any::<u8>(), 0..200), times in 1..1000_usize) {
            let content = piece.repeat(times);
            let message = compress(&content).unwrap();
            let stream = body(&message).fields::<3>()[2].fields::<2>()[1].fields::<1>()[0].content;
            prop_assert_eq!(&uncompress(&message, stream, content.len()).unwrap(), &content);
            prop_assert!(content.is_empty() || uncompress(&message, stream, content.len() - 1).is_err());
        }

        #[test]
        fn only_a_whole_stream_inflates(content in vec(any::<u8>(), 0..500), cut: prop::sample::Index, extra: u8) {
            let stream = deflate(&content).unwrap();
            prop_assert!(inflate(&stream[..cut.index(stream.len())], usize::MAX).is_err());
            let longer = [&stream[..], &[extra]].concat();
            prop_assert!(inflate(&longer, usize::MAX).is_err());
        }

        #[test]
        fn junk_keeps_to_the_limit(junk in vec(any::<u8>(), 0..300)) {
            let stream = [b"\x78\x9c", &junk[..]].concat();
            prop_assert!(inflate(&stream, 100).ok().is_none_or(|content| content.len() <= 100));
        }
    }
}
