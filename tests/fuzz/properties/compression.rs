//! An input is tried as a compressed CMS message, as the zlib stream inside one, and as content.

use std::sync::LazyLock;

use miniz_oxide::inflate::decompress_to_vec_zlib;

use crate::logic::cms::compression::{compress, uncompress};
use crate::sys::cms::Message;

/// Several of the inflater's chunks, and within reach of a short input.
const LIMIT: usize = 200_000;

static ANY_MESSAGE: LazyLock<Vec<u8>> = LazyLock::new(|| compress(b"").unwrap());

pub fn check(input: &[u8]) {
    if let Ok(message) = Message::from_der(input)
        && let (Ok(der), Some(stream)) = (message.to_der(), message.content())
    {
        inflated(&der, stream);
    }
    inflated(&ANY_MESSAGE, input);

    let der = compress(input).unwrap();
    let message = Message::from_der(&der).expect("OpenSSL reads what we write");
    assert_eq!(message.to_der().unwrap(), der);
    assert_eq!(inflated(&der, message.content().unwrap()).as_deref(), (input.len() <= LIMIT).then_some(input));
}

fn inflated(message: &[u8], stream: &[u8]) -> Option<Vec<u8>> {
    let content = uncompress(message, stream, LIMIT).ok()?;
    assert!(content.len() <= LIMIT);
    assert_eq!(decompress_to_vec_zlib(stream).unwrap(), content);
    // miniz_oxide skips the checksum when it is built for fuzzing.
    assert!(stream.ends_with(&simd_adler32::adler32(&&content[..]).to_be_bytes()));

    assert_eq!(uncompress(message, stream, content.len()).unwrap(), content);
    if let Some(too_little) = content.len().checked_sub(1) {
        assert!(uncompress(message, stream, too_little).unwrap_err().to_string().contains("max_size"));
    }
    assert!(uncompress(message, &stream[..stream.len() - 1], LIMIT).is_err());
    assert!(uncompress(message, &[stream, &[0]].concat(), LIMIT).is_err());
    Some(content)
}
