//! Shows that the comparison can fail.

use crate::names::Names;
use crate::source::Source;
use crate::{claims, header_folders, objections};

const NAMES: &str = "
[sys/sample.rs]
Curve Swapped Shortened Widened = EC_builtin_curve
FLAGS.* = CMS_@
Usage.* = KEY_@
X509_SIG_free.1 X509_CRL_free.1 = X509_SIG
";

/// Each claim here is wrong in one way, unless it is among `RIGHT`.
const SAMPLE: &str = r#"
    type Visit = unsafe extern "C" fn(*const c_char, *mut c_void);
    type Short = unsafe extern "C" fn(*const c_char);
    unsafe extern "C" {
        fn BIO_read(bio: *mut ffi::BIO, out: *mut u8, room: c_int) -> c_int;
        fn BIO_write(bio: *mut ffi::BIO, bytes: *const u8, length: usize) -> c_int;
        fn BIO_gets(bio: *mut ffi::BIO, out: *mut u8) -> c_int;
        fn BIO_puts(bio: *mut ffi::SSL, text: *const c_char) -> c_int;
        fn BIO_free(bio: *mut u8) -> c_int;
        fn BIO_up_ref(bio: *mut ffi::BIO) -> c_uint;
        fn BIO_vfree(bio: *mut *mut ffi::BIO);
        fn BIO_printf(bio: *mut ffi::BIO, format: *const c_char) -> c_int;
        fn BIO_next(bio: &mut ffi::BIO) -> *mut ffi::BIO;
        fn BIO_pop(bio: *mut c_void) -> *mut ffi::BIO;
        fn BIO_no_such_function();
        fn EVP_MD_size(digest: *const ffi::EVP_MD) -> c_int;
        fn EVP_MD_names_do_all(digest: *const ffi::EVP_MD, visit: Visit, data: *mut c_void) -> c_int;
        fn EVP_MAC_names_do_all(mac: *const ffi::EVP_MAC, visit: Short, data: *mut c_void) -> c_int;
        fn X509_SIG_free(signature: *mut c_void);
        fn X509_CRL_free(list: *mut c_void);
        #[cfg(unheard_of)]
        fn X509_free(certificate: *mut ffi::X509);
        #[link_name = "X509_up_ref"]
        fn X509_new() -> *mut ffi::X509;
        static stdin: *mut c_void;
    }
    macro_rules! roles { ($register:ident) => { unsafe extern "C" { fn $register(key: *mut ffi::EVP_PKEY); } }; }
    roles!(EVP_PKEY_free, a, b; EVP_PKEY_up_ref, a, b);

    const BIO_CTRL_RESET: c_int = 1;
    const BIO_CTRL_EOF: c_int = BIO_CTRL_RESET << 2;
    fn nested() { if true { const BIO_CTRL_INFO: c_int = 4; } }
    const UNEXPLAINED: c_int = 1;
    const BIO_CTRL_PUSH: c_int = 12 / 2;
    const FLAGS: &[(&str, i32)] = &[("text", 1), ("binary", 0x40)];
    enum Usage { Ex = 0x10, Sig = 0x20 }

    #[repr(C)] struct Curve { nid: c_int, comment: *const c_char }
    #[repr(C)] struct Swapped { comment: *const c_char, nid: c_int }
    #[repr(C)] struct Shortened { nid: c_int }
    #[repr(C)] struct Widened { nid: i64, comment: *const c_char }
"#;

const RIGHT: &[&str] = &[
    "BIO_read",
    "EVP_MD_names_do_all",
    "X509_SIG_free",
    "BIO_CTRL_RESET",
    "FLAGS.text",
    "Usage.Ex",
    "Curve",
    "EVP_PKEY_free",
];

#[test]
fn refuses_each_wrong_declaration_and_no_right_one() {
    let claims = claims::of(&Source::of_text("sys/sample.rs", SAMPLE), &Names::parse(NAMES));
    assert_eq!(claims.len(), 34);
    let report = objections(&claims, &header_folders()[0]).expect("nothing was refused");
    let passed = claims.iter().filter(|claim| !report.contains(&format!("{}:", claim.label)));
    let passed: Vec<_> = passed.map(|claim| claim.label.trim_start_matches("sys/sample.rs ")).collect();
    assert_eq!(passed, RIGHT, "{report}");
}

#[test]
#[should_panic(expected = "cannot expand")]
fn refuses_an_unknown_macro_that_declares_functions() {
    Source::of_text("sample.rs", r#"macro_rules! more { ($name:ident) => { unsafe extern "C" { fn $name(); } }; }"#);
}
