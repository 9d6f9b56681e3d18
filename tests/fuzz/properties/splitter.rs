//! An input is tried as a CMS message that arrives in pieces, in binary and as the base64 in PEM.

use openssl::nid::Nid;

use crate::error::Result;
use crate::logic::cms::armour;
use crate::logic::cms::source::{PIECE, Source};
use crate::logic::cms::splitter::Splitter;
use crate::sys::cms::Message;

pub fn check(input: &[u8]) {
    let whole = split(Source::of(input)).ok();
    let mut bytes = input.iter();
    let trickle = Source::new(move |buffer: &mut Vec<u8>| {
        buffer.extend(bytes.next());
        Ok(())
    });
    assert_eq!(split(trickle).ok(), whole);

    // Only long text is streamed.
    let pem = [&b"-----BEGIN CMS-----"[..], &vec![b'\n'; PIECE], input].concat();
    if let Ok(Ok(mut binary)) = armour::unwrap(Source::of(&pem))
        && binary.whole().is_ok()
    {
        assert!(input.trim_ascii().ends_with(b"-----END CMS-----"));
    }

    let Some((content, outline)) = whole else { return };
    assert!(split(Source::of(&input[..input.len() - 1])).is_err());
    assert!(split(Source::of(&[input, &[0]].concat())).is_err());
    if let (Ok(mut theirs), Ok(ours)) = (Message::from_der(input), Message::from_der(&outline))
        && [Nid::PKCS7_SIGNED, Nid::PKCS7_ENVELOPED].contains(&ours.kind())
        && ours.content().is_none()
    {
        assert_eq!(theirs.content().unwrap_or_default(), &content[..]);
        theirs.detach().unwrap();
        assert_eq!(theirs.to_der().ok(), ours.to_der().ok());
    }
}

/// The content and the outline.
fn split(source: Source) -> Result<(Vec<u8>, Vec<u8>)> {
    let (mut splitter, kind) = Splitter::new(source)?;
    let mut content = Vec::new();
    splitter.read_head()?;
    splitter.pass_content(kind == Nid::PKCS7_SIGNED, &mut |piece: &[u8]| {
        content.extend_from_slice(piece);
        Ok(())
    })?;
    Ok((content, splitter.finish()?))
}
