//! The files that a context is given by name. Each goes through the reader, not OpenSSL's own.

use std::collections::HashSet;
use std::ffi::CStr;

use openssl::stack::Stack;
use zeroize::Zeroizing;

use super::this;
use crate::api::pkey;
use crate::bind::{Call, Export, Reply};
use crate::error::{Error, Result};
use crate::logic::reader::file;
use crate::logic::x509::bundle::Bundle;
use crate::sys::pkey::Key;
use crate::sys::stack_of;
use crate::sys::tls::{Context, SideStore};

pub(super) const METHODS: &[Export] = &[("check_key", check_key), ("use_key_file", use_key_file)];

type Load = fn(&Context, &CStr) -> Result<()>;

/// The configuration commands that name a source of keys or certificates, as in a file and on a command line.
const COMMANDS: &[(&str, Option<&str>, Load)] = &[
    ("Certificate", Some("-cert"), load_chain),
    ("PrivateKey", Some("-key"), |context, name| set_key(context, &pkey::from_content(&read(name)?, || Ok(None))?)),
    ("ChainCAFile", Some("-chainCAfile"), |context, name| load_trust(context, SideStore::Chain, name)),
    ("VerifyCAFile", Some("-verifyCAfile"), |context, name| load_trust(context, SideStore::Verify, name)),
    ("ChainCAPath", Some("-chainCApath"), |context, name| look_up(context, SideStore::Chain, c"ChainCAPath", name)),
    ("ChainCAStore", Some("-chainCAstore"), |context, name| look_up(context, SideStore::Chain, c"ChainCAStore", name)),
    ("VerifyCAPath", Some("-verifyCApath"), |context, name| look_up(context, SideStore::Verify, c"VerifyCAPath", name)),
    ("VerifyCAStore", Some("-verifyCAstore"), |context, name| {
        look_up(context, SideStore::Verify, c"VerifyCAStore", name)
    }),
    ("RequestCAFile", Some("-requestCAFile"), load_issuers),
    ("ClientCAFile", None, load_issuers),
    ("DHParameters", Some("-dhparam"), |context, name| context.set_dh(Some(&pkey::read_dh(&read(name)?)?))),
];

/// Runs any configuration command.
pub(super) fn configure(context: &Context, command: &CStr, value: Option<&CStr>) -> Result<()> {
    let given = command.to_bytes();
    let known = COMMANDS.iter().find(|(word, switch, _)| {
        word.as_bytes().eq_ignore_ascii_case(given) || switch.is_some_and(|switch| switch.as_bytes() == given)
    });
    match (known, value) {
        (Some((_, _, load)), Some(name)) => load(context, name),
        _ => context.configure(command, value),
    }
}

/// The key may come before or after its certificate.
fn use_key_file(call: &Call) -> Result<Reply> {
    let (context, passphrase) = (this(call)?, pkey::passphrase_from(call.arg(3))?);
    set_key(&context, &pkey::read_key(&read(call.arg(2).c_str()?)?, passphrase)?)?;
    call.reply(true)
}

fn check_key(call: &Call) -> Result<Reply> {
    this(call)?.check_key().map_err(Error::into_rejection)?;
    call.reply(true)
}

fn read(name: &CStr) -> Result<Zeroizing<Vec<u8>>> {
    file::read(name, file::SMALL)
}

fn set_key(context: &Context, key: &Key) -> Result<()> {
    if key.is_private() { context.set_key(key) } else { Err(Error::failure("this is not a private key")) }
}

fn load_chain(context: &Context, name: &CStr) -> Result<()> {
    let chain = Bundle::chain_file(name)?;
    let (leaf, issuers) = chain.split_first().ok_or_else(|| Error::failure("no certificate found"))?;
    context.set_chain(leaf, &stack_of(issuers)?)
}

fn load_trust(context: &Context, which: SideStore, name: &CStr) -> Result<()> {
    Bundle::trust_file(name)?.add_to(context.side_store(which)?)
}

/// OpenSSL adds the place to our store. Without one it would make its own, which we could not reach.
fn look_up(context: &Context, which: SideStore, command: &CStr, place: &CStr) -> Result<()> {
    context.side_store(which)?;
    context.configure(command, Some(place))
}

fn load_issuers(context: &Context, name: &CStr) -> Result<()> {
    let (bundle, mut seen, mut names) = (Bundle::trust_file(name)?, HashSet::new(), Stack::new()?);
    for certificate in &bundle.certificates {
        if seen.insert(certificate.subject_name().to_der()?) {
            names.push(certificate.subject_name().to_owned()?)?;
        }
    }
    context.set_issuer_names(names);
    Ok(())
}
