//! A key that is given apart from its certificate, before or after it.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;

use zeroize::Zeroizing;

use super::this;
use crate::bind::{Call, Export, Reply};
use crate::error::{Error, Failure, Report, Result};
use crate::pkey;

pub(super) const METHODS: &[Export] = &[("check_key", check_key), ("use_key_file", use_key_file)];

fn use_key_file(call: &Call) -> Result<Reply> {
    let (context, passphrase) = (this(call)?, pkey::passphrase_from(call.arg(3))?);
    let key = pkey::read_key(&read_file(call.arg(2).c_str()?, "key")?, passphrase)?;
    if !key.is_private() {
        return Err(Error::failure("this is not a private key"));
    }
    context.set_key(&key)?;
    call.reply(true)
}

fn check_key(call: &Call) -> Result<Reply> {
    this(call)?.check_key().map_err(Error::into_rejection)?;
    call.reply(true)
}

/// A failure has the code that OpenSSL gives to the files that it cannot open.
pub(super) fn read_file(path: &CStr, kind: &str) -> Result<Zeroizing<Vec<u8>>> {
    const LARGEST: usize = 4 << 20;
    /// Growing would leave copies of the key behind.
    const USUAL_ROOM: usize = 32 << 10;
    let mut content = Zeroizing::new(Vec::with_capacity(USUAL_ROOM));
    let file = File::open(OsStr::from_bytes(path.to_bytes()));
    match file.and_then(|file| file.take(LARGEST as u64 + 1).read_to_end(&mut content)) {
        Ok(..=LARGEST) => Ok(content),
        Ok(_) => Err(Error::failure(format!("the {kind} file is larger than 4 MiB"))),
        Err(error) => {
            let code = Report::SYSTEM | error.raw_os_error().unwrap_or(libc::EIO) as u32;
            Err(Failure::from_reports(vec![Report::new(code, None, None, Some(&path.to_string_lossy()))]).into())
        }
    }
}
