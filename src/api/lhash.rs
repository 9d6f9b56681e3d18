//! `openssl.lhash_read` and `openssl.lhash_load`: OpenSSL's configuration files.

use std::fs::File;
use std::io::Read;

use crate::api::bio;
use crate::bind::{Call, Export, Module, Record, Reply, Setup, class};
use crate::error::{Error, Explain, Result};
use crate::sys::config::Sections;
use crate::sys::platform::files;

const LONGEST_TEXT: usize = 1 << 20;
/// OpenSSL lets each value grow to 64 KiB, so these hold 256 MiB at most.
const MOST_LINES_WITH_VARIABLES: usize = 4096;

#[inline]
pub fn register(root: &Module) -> Setup {
    root.functions(&[("lhash_load", load), ("lhash_read", |call| read(call, &bio::input(call.arg(1))?))])
}

const METHODS: &[Export] = &[
    ("export", |call| call.reply(call.arg(1).object::<Sections>()?.dump()?)),
    ("get_number", get_number),
    ("get_string", |call| call.reply(setting(call)?)),
    ("parse", parse),
];

class!(Sections, "openssl.lhash", weight: 1024, methods: [METHODS]);

fn load(call: &Call) -> Result<Reply> {
    let (path, mut text) = (call.arg(1).c_str()?, Vec::new());
    let file = File::open(files::path(path));
    file.and_then(|file| file.take(LONGEST_TEXT as u64 + 1).read_to_end(&mut text)).context(path.to_string_lossy())?;
    read(call, &text)
}

fn read(call: &Call, text: &[u8]) -> Result<Reply> {
    if text.len() > LONGEST_TEXT {
        return Err(Error::failure("the configuration is longer than 1 MiB"));
    }
    if text.split(|&byte| byte == b'\n').filter(|line| line.contains(&b'$')).count() > MOST_LINES_WITH_VARIABLES {
        return Err(Error::failure(format!(
            "the configuration has more than {MOST_LINES_WITH_VARIABLES} lines with variables"
        )));
    }
    // OpenSSL would drop the rest of the line, or of the file.
    if text.contains(&0) {
        return Err(Error::failure("the configuration contains a NUL byte"));
    }
    call.press(text.len())?;
    call.reply(Sections::load(text)?)
}

fn setting(call: &Call) -> Result<Option<Vec<u8>>> {
    Ok(call.arg(1).object::<Sections>()?.get(call.arg(2).c_str()?, call.arg(3).c_str()?))
}

/// As in OpenSSL, only the leading digits count, and no digits or no setting means 0.
fn get_number(call: &Call) -> Result<Reply> {
    let value = setting(call)?.unwrap_or_default();
    let mut digits = value.iter().map_while(|&byte| char::from(byte).to_digit(10));
    let number = digits.try_fold(0_i64, |number, digit| number.checked_mul(10)?.checked_add(digit.into()));
    call.reply(number.ok_or_else(|| Error::failure("the number is too large"))?)
}

fn parse(call: &Call) -> Result<Reply> {
    let sections = call.arg(1).object::<Sections>()?;
    let mut all = Record::new();
    for section in sections.names()? {
        let settings = sections.settings(section).into_iter();
        let table = settings.fold(Record::new(), |table, (name, value)| table.with(name.to_bytes(), value.to_bytes()));
        all.set(section.to_bytes(), table);
    }
    call.reply(all)
}
