//! Has the C compiler compare what `src` declares by hand with OpenSSL's headers.
//!
//! `HEADERS` lists include folders, as `PATH` does, to take in place of the build's. `CC` names the compiler,
//! which may be one for another platform, since nothing is linked or run.

mod claims;
mod mistakes;
mod names;
mod source;
mod spelling;

use std::env;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use claims::{Claim, Kind};
use names::Names;
use source::Source;

#[test]
fn declarations_match_the_headers() {
    let names = Names::parse(include_str!("names.txt"));
    let claims = claims::of(&Source::of_crate(), &names);
    let count = |kind| claims.iter().filter(|claim| claim.kind == kind).count();
    let counts = [Kind::Function, Kind::Constant, Kind::Structure].map(count);
    println!("functions, constants and structures: {counts:?}");
    assert!(counts[0] > 400 && counts[1] > 300 && counts[2] > 5, "much of the source was not read");

    let report = |folder: PathBuf| Some(format!("{}:\n{}", folder.display(), objections(&claims, &folder)?));
    let reports: String = header_folders().into_iter().filter_map(report).collect();
    assert!(reports.is_empty(), "{reports}\nIf the headers have another name for it, or none, say so in names.txt.");
    let unused: Vec<_> = names.unused().collect();
    assert!(unused.is_empty(), "names.txt has lines for what the source lacks: {unused:?}");
}

fn header_folders() -> Vec<PathBuf> {
    let folders = env::var_os("HEADERS").or(option_env!("OPENSSL_BUILD_HEADERS").map(Into::into));
    env::split_paths(&folders.expect("the build named no headers: set HEADERS")).collect()
}

/// What the compiler says, if it refuses any of the claims.
fn objections(claims: &[Claim], headers: &Path) -> Option<String> {
    // The compiler would fall back on the system's.
    assert!(headers.join("openssl/ssl.h").exists(), "{} has no openssl/ssl.h", headers.display());
    let command = env::var("CC").unwrap_or("cc".into());
    let mut words = command.split_whitespace();
    let mut compiler = Command::new(words.next().expect("CC is empty"))
        .args(words)
        .args(["-fsyntax-only", "-xc", "-", "-I"])
        .arg(headers)
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap_or_else(|error| panic!("cannot run {command}: {error}"));
    let program = claims.iter().fold(include_str!("prelude.h").to_owned(), |text, claim| text + &claim.code);
    let mut input = compiler.stdin.take().unwrap();
    let writer = thread::spawn(move || input.write_all(program.as_bytes()));
    let output = compiler.wait_with_output().unwrap();
    if output.status.success() {
        writer.join().unwrap().unwrap();
        return None;
    }
    Some(String::from_utf8_lossy(&output.stderr).into_owned())
}
