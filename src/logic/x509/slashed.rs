//! The `/C=US/CN=example` notation of `openssl req -subj`.

use crate::error::{Error, Result};
use crate::logic::codec::hex;
use crate::sys::x509::name::Placement;

#[derive(Debug, PartialEq)]
pub struct Entry {
    pub field: Vec<u8>,
    pub text: Vec<u8>,
    pub placement: Placement,
}

/// `+` joins entries in one RDN. A backslash makes the next byte plain, and `\xHH` is that byte, as
/// `oneline` writes it.
pub fn parse(line: &[u8]) -> Result<Vec<Entry>> {
    let refuse = |cause| Error::failure(format!("a name must look like /C=US/CN=example: {cause}"));
    let mut rest = line.strip_prefix(b"/").ok_or_else(|| refuse("it does not start with '/'"))?;
    let (mut entries, mut placement) = (Vec::new(), Placement::Alone);
    while !rest.is_empty() {
        let equals = memchr::memchr(b'=', rest).ok_or_else(|| refuse("an entry has no '='"))?;
        let mut entry = Entry { field: rest[..equals].to_vec(), text: Vec::new(), placement };
        rest = &rest[equals + 1..];
        loop {
            let (byte, width) = match *rest {
                [] => break,
                [separator @ (b'/' | b'+'), ..] => {
                    placement = if separator == b'+' { Placement::Joined } else { Placement::Alone };
                    rest = &rest[1..];
                    break;
                }
                [b'\\'] => return Err(refuse("it ends in a backslash")),
                [b'\\', b'x', high, low, ..] => hex::pair(high, low).map_or((b'x', 2), |byte| (byte, 4)),
                [b'\\', byte, ..] => (byte, 2),
                [byte, ..] => (byte, 1),
            };
            entry.text.push(byte);
            rest = &rest[width..];
        }
        entries.push(entry);
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn escaped_text_stays_one_entry(text: Vec<u8>) {
            let escaped: String = text.iter().map(|byte| format!("\\x{byte:02X}")).collect();
            let entries = parse(format!("/CN={escaped}").as_bytes()).unwrap();
            prop_assert_eq!(entries, [Entry { field: b"CN".into(), text, placement: Placement::Alone }]);
        }
    }
}
