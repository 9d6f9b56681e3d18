//! Makes extensions from `name = value` settings, after refusing those that OpenSSL would answer by
//! reading a file, by running without end, or by crashing.

use std::ffi::CString;

use openssl::asn1::Asn1ObjectRef;
use openssl::nid::Nid;

use super::config::{Config, LONGEST_TEXT, Setting};
use super::field::{find_field, label};
use crate::error::{Error, Explain, Result};
use crate::sys::config::Sections;
use crate::sys::x509::extension::{self, Context, Extension};

/// For `ASN1:SEQUENCE:section`, the only reference that can recur.
const DEEPEST_NESTING: usize = 16;
/// No other chain of references is longer: distribution point, full name, directory name.
const LONGEST_CHAIN: usize = 3;
/// A section counts each time that it is referred to.
const LARGEST_EXPANSION: usize = 4 * LONGEST_TEXT;
const HIGHEST_LISTED_BIT: u32 = 4095;

/// For these, some versions of OpenSSL follow a null pointer if an item has no value.
const NEED_PAIRS: &[&[u8]] =
    &[b"issuerSignTool", b"issuingDistributionPoint", b"sbgp-autonomousSysNum", b"sbgp-ipAddrBlock"];

/// The settings within a section whose value is a list.
const LISTS_IN_SECTIONS: &[&[u8]] = &[b"CRLissuer", b"fullname", b"noticeNumbers", b"onlysomereasons", b"reasons"];

pub fn from_text(text: &[u8], context: &Context) -> Result<Vec<Extension>> {
    let config = Config::parse(text)?;
    let mut maker = Maker::new(&config)?;
    let made = config.extensions()?.into_iter().map(|Setting { name, value }| {
        let object = find_field(name);
        let object = object.ok_or_else(|| Error::failure(format!("unknown extension '{}'", name.escape_ascii())))?;
        maker.make(&object, value, context)
    });
    made.collect()
}

/// One setting, with no sections to refer to.
pub fn from_setting(object: &Asn1ObjectRef, value: &[u8], context: &Context) -> Result<Extension> {
    Maker::new(&Config::default())?.make(object, value, context)
}

/// One setting, which may refer to the sections of the configuration `text`.
pub fn from_setting_in(text: &[u8], object: &Asn1ObjectRef, value: &[u8], context: &Context) -> Result<Extension> {
    Maker::new(&Config::parse(text)?)?.make(object, value, context)
}

/// Whether `value` spells its own encoding out, and so suits any OID.
pub fn is_generic(value: &[u8]) -> bool {
    let value = without_critical(value);
    value.starts_with(b"DER:") || value.starts_with(b"ASN1:")
}

/// `subjectKeyIdentifier = none` and its like give an empty value, which stands for no extension.
pub fn is_omitted(made: &Extension) -> bool {
    matches!(extension::nid(made), Nid::SUBJECT_KEY_IDENTIFIER | Nid::AUTHORITY_KEY_IDENTIFIER)
        && matches!(extension::data(made).as_slice(), [_, 0])
}

fn without_critical(value: &[u8]) -> &[u8] {
    value.strip_prefix(b"critical,").map_or(value, <[u8]>::trim_ascii_start)
}

struct Maker<'a> {
    config: &'a Config,
    sections: Sections,
    expansion: usize,
}

impl<'a> Maker<'a> {
    fn new(config: &'a Config) -> Result<Self> {
        Ok(Self { config, sections: Sections::load(&config.to_plain_text())?, expansion: 0 })
    }

    fn make(&mut self, object: &Asn1ObjectRef, value: &[u8], context: &Context) -> Result<Extension> {
        let name = label(object)?;
        let made = self.check(&name, value).and_then(|()| {
            let c_string = |bytes| CString::new(bytes).map_err(|_| Error::failure("it contains a NUL byte"));
            self.sections.extension(&c_string(&name[..])?, &c_string(value)?, context)
        });
        made.context(format_args!("bad extension {}", name.escape_ascii()))
    }

    fn check(&mut self, name: &[u8], value: &[u8]) -> Result<()> {
        let value = without_critical(value);
        if value.len() > LONGEST_TEXT {
            return Err(Error::failure("it is longer than 1 MiB"));
        }
        if !is_generic(value) && !name.starts_with(b"ns") {
            refuse_line_break(value)?;
        }
        if NEED_PAIRS.contains(&name) && !is_generic(value) && !value.starts_with(b"@") {
            let is_pair = |item: &[u8]| item.contains(&b':');
            if !value.split(|&byte| byte == b',').all(is_pair) {
                return Err(Error::failure("each item must be name:value"));
            }
        }
        self.follow(value, 0, name == b"proxyCertInfo")
    }

    /// Visits every section that `value` may refer to. Any word that names one counts.
    fn follow(&mut self, value: &[u8], depth: usize, reads_files: bool) -> Result<()> {
        self.expansion += value.len() + 16;
        if self.expansion > LARGEST_EXPANSION {
            return Err(Error::failure("its sections expand to more than 4 MiB"));
        }
        let (config, mut previous, mut lists_bits) = (self.config, &b""[..], false);
        for word in value.split(|byte| b",:;@".contains(byte)).map(<[u8]>::trim_ascii) {
            if reads_files && previous == b"file" {
                return Err(Error::failure("files are not read"));
            }
            lists_bits |= word.starts_with(b"BITLIST");
            if lists_bits && is_high_bit(word) {
                return Err(Error::failure(format!("a BITLIST ends at bit {HIGHEST_LISTED_BIT}")));
            }
            let nests = [&b"SEQ"[..], b"SEQUENCE", b"SET"].iter().any(|kind| previous.eq_ignore_ascii_case(kind));
            if let Some(settings) = config.section(word).filter(|_| nests || depth < LONGEST_CHAIN) {
                if depth == DEEPEST_NESTING {
                    return Err(Error::failure(format!("its sections nest more than {DEEPEST_NESTING} deep")));
                }
                for setting in settings {
                    if LISTS_IN_SECTIONS.iter().any(|list| setting.name.starts_with(list)) {
                        refuse_line_break(setting.value.trim_ascii_end())?;
                    }
                    self.follow(&setting.value, depth + 1, reads_files)?;
                }
            }
            previous = word;
        }
        Ok(())
    }
}

/// OpenSSL stops splitting a list at a line break, so the items after it would be lost.
fn refuse_line_break(list: &[u8]) -> Result<()> {
    if list.iter().any(|byte| b"\r\n".contains(byte)) {
        Err(Error::failure("it contains a line break"))
    } else {
        Ok(())
    }
}

/// `word` may carry the sign that `strtoul` allows.
fn is_high_bit(word: &[u8]) -> bool {
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    let bit = digits
        .iter()
        .try_fold(0u32, |bit, &digit| Some(bit.saturating_mul(10).saturating_add(char::from(digit).to_digit(10)?)));
    word.starts_with(b"-") || bit.is_some_and(|bit| bit > HIGHEST_LISTED_BIT)
}
