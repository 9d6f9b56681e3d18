//! OpenSSL's configuration syntax, without its reach into files and the environment. OpenSSL's own
//! parser has no switch for those, so it only ever sees what [`Config::to_plain_text`] writes.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::logic::reader::split_while;

/// For the text, and again for its values once variables are replaced.
pub const LONGEST_TEXT: usize = 1 << 20;

/// The section of the lines before the first heading.
const DEFAULT: &[u8] = b"default";

/// Read as a line end, it could add a setting; read as a space, it could hide one in a comment or a value.
const LONE_CR: &str = "it contains a CR without an LF; end lines with LF or CRLF";

#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub name: Vec<u8>,
    pub value: Vec<u8>,
}

#[derive(Default)]
pub struct Config {
    sections: HashMap<Vec<u8>, Section>,
    size: usize,
}

#[derive(Default)]
struct Section {
    settings: Vec<Setting>,
    /// Where each name was last set. Only that setting counts.
    latest: HashMap<Vec<u8>, usize>,
}

type Parsed<T> = std::result::Result<T, &'static str>;

impl Config {
    pub fn parse(text: &[u8]) -> Result<Self> {
        if text.len() > LONGEST_TEXT {
            return Err(Error::failure("the configuration is longer than 1 MiB"));
        }
        let (mut config, mut section, mut line) = (Self::default(), DEFAULT.to_vec(), Vec::new());
        let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
        // The empty line ends a continuation that the text leaves open.
        for (number, part) in (1..).zip(text.split(|&byte| byte == b'\n').chain([&b""[..]])) {
            let part = part.strip_suffix(b"\r").unwrap_or(part);
            line.extend(part);
            if part.ends_with(b"\\") && !part.ends_with(b"\\\\") {
                line.pop();
                continue;
            }
            config
                .read_line(line.trim_ascii(), &mut section)
                .map_err(|cause| Error::failure(format!("line {number} of the configuration: {cause}")))?;
            line.clear();
        }
        Ok(config)
    }

    fn read_line(&mut self, line: &[u8], section: &mut Vec<u8>) -> Parsed<()> {
        match line {
            _ if line.contains(&0) => return Err("it contains a NUL byte"),
            [b'#' | b'[', ..] if line.contains(&b'\r') => return Err(LONE_CR),
            [] | [b'#', ..] => {}
            [b'.', ..] => return Err("directives such as .include are not allowed"),
            [b'[', rest @ ..] => {
                let (name, rest) = split_while(rest.trim_ascii_start(), is_name_byte);
                if name.is_empty() || !rest.trim_ascii_start().starts_with(b"]") {
                    return Err("expected [section]");
                }
                *section = name.into();
                self.sections.entry(name.into()).or_default();
            }
            _ => {
                let (name, rest) = split_while(line, is_name_byte);
                let rest = rest.trim_ascii_start().strip_prefix(b"=").filter(|_| !name.is_empty());
                let value = self.read_value(rest.ok_or("expected name = value")?.trim_ascii_start(), section)?;
                self.size += value.len();
                let section = self.sections.entry(section.clone()).or_default();
                section.latest.insert(name.into(), section.settings.len());
                section.settings.push(Setting { name: name.into(), value });
            }
        }
        Ok(())
    }

    fn read_value(&self, mut rest: &[u8], section: &[u8]) -> Parsed<Vec<u8>> {
        let (mut value, mut quote, mut kept) = (Vec::new(), None, 0);
        while let Some(&byte) = rest.split_off_first() {
            match (byte, quote) {
                (b'#', None) if rest.contains(&b'\r') => return Err(LONE_CR),
                (b'\r', None) => return Err(LONE_CR),
                (b'#', None) => break,
                (b'"' | b'\'', None) => quote = Some(byte),
                (_, Some(open)) if byte == open => quote = None,
                (b'\\', Some(_)) => value.extend(rest.split_off_first()),
                (b'\\', None) => value.extend(rest.split_off_first().copied().map(unescape)),
                (b'$', None) => value.extend(self.read_variable(&mut rest, section)?),
                _ => value.push(byte),
            }
            if quote.is_some() || !byte.is_ascii_whitespace() {
                kept = value.len();
            }
            if self.size + value.len() > LONGEST_TEXT {
                return Err("its variables expand to more than 1 MiB");
            }
        }
        if quote.is_some() && value.contains(&b'\r') {
            return Err(LONE_CR);
        }
        value.truncate(kept);
        Ok(value)
    }

    /// What follows the `$` of `$name`, `${name}`, `$(name)` or `$section::name`.
    fn read_variable(&self, text: &mut &[u8], current: &[u8]) -> Parsed<&[u8]> {
        let word = |text| split_while(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let (closer, rest): (&[u8], _) = match *text {
            [b'{', rest @ ..] => (b"}", rest),
            [b'(', rest @ ..] => (b")", rest),
            rest => (b"", rest),
        };
        let (section, (name, rest)) = match word(rest) {
            (section, [b':', b':', rest @ ..]) => (section, word(rest)),
            unqualified => (current, unqualified),
        };
        *text = rest.strip_prefix(closer).ok_or("a variable lacks its closing bracket")?;
        let missing = if section == b"ENV" { "the environment is not read" } else { "a variable has no value" };
        self.value(section, name).or_else(|| self.value(DEFAULT, name)).ok_or(missing)
    }

    fn value(&self, section: &[u8], name: &[u8]) -> Option<&[u8]> {
        let section = self.sections.get(section)?;
        Some(&section.settings[*section.latest.get(name)?].value)
    }

    pub fn section(&self, name: &[u8]) -> Option<impl Iterator<Item = &Setting> + use<'_>> {
        let Section { settings, latest } = self.sections.get(name)?;
        Some(
            settings
                .iter()
                .enumerate()
                .filter(|(at, setting)| latest[&setting.name] == *at)
                .map(|(_, setting)| setting),
        )
    }

    /// As for `openssl x509 -extfile`: the section that `extensions` names, or else the first lines.
    pub fn extensions(&self) -> Result<Vec<&Setting>> {
        let name = self.value(DEFAULT, b"extensions").unwrap_or(DEFAULT);
        match self.section(name) {
            Some(settings) => Ok(settings.collect()),
            None if self.sections.is_empty() => Ok(Vec::new()),
            None if name == DEFAULT => Err(Error::failure("name the section to use: extensions = section")),
            None => Err(Error::failure(format!("the configuration has no section [{}]", name.escape_ascii()))),
        }
    }

    /// The same settings with every value in quotes, where nothing has a special meaning.
    pub fn to_plain_text(&self) -> Vec<u8> {
        let mut text = b"\n".to_vec();
        for name in self.sections.keys() {
            text.extend([b"[", &name[..], b"]\n"].concat());
            for Setting { name, value } in self.section(name).into_iter().flatten() {
                text.extend([&name[..], b"=\""].concat());
                for &byte in value {
                    match byte {
                        b'"' | b'\\' => text.extend([b'\\', byte]),
                        b'\n' => text.extend(br#""\n""#),
                        b'\r' => text.extend(br#""\r""#),
                        _ => text.push(byte),
                    }
                }
                text.extend(b"\"\n");
            }
        }
        text
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.-+;!%&*/?^~|".contains(&byte)
}

fn unescape(byte: u8) -> u8 {
    match byte {
        b'b' => 8,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn plain_text_keeps_every_value(value in r#"[a-c "'\\$#{}()n]{0,24}"#) {
            if let Ok(config) = Config::parse(format!("a=1\nb={value}").as_bytes()) {
                let again = Config::parse(&config.to_plain_text()).unwrap();
                prop_assert_eq!(config.extensions().unwrap(), again.extensions().unwrap());
            }
        }
    }
}
