//! The certificates and CRLs of a trust file, and the system's roots.

use std::env;
use std::ffi::{CStr, OsString};
use std::sync::{Arc, Mutex, PoisonError};

use openssl::sha::sha256;
use openssl::x509::{X509, X509Crl};

use crate::error::{Error, Explain, Failure, Report, Result};
use crate::logic::reader::{Contents, Kind, file};
use crate::sys::platform::roots;
use crate::sys::tls::Context;
use crate::sys::x509::{Store, certificate_from_der, expect_certificates};

const TRUST: &[Kind] = &[Kind::Certificate, Kind::Crl];

#[derive(Default)]
pub struct Bundle {
    pub certificates: Vec<X509>,
    crls: Vec<X509Crl>,
}

impl Bundle {
    /// Text that is given as trust. It has at least one certificate or CRL.
    pub fn read(input: &[u8]) -> Result<Self> {
        Self::decode(Contents::of(input)?, TRUST)
    }

    /// The certificates of a file, in its order.
    pub fn chain_file(name: &CStr) -> Result<Vec<X509>> {
        const NO_START_LINE: u32 = 0x0480_006c;
        let lack = Report::new(NO_START_LINE, Some("PEM routines"), Some("no start line"), None);
        Ok(Self::from_file(&file::read(name, file::SMALL)?, &[Kind::Certificate], lack)?.certificates)
    }

    /// Stores share the result, since a bundle of roots takes a megabyte once it is parsed.
    pub fn trust_file(name: &CStr) -> Result<Arc<Self>> {
        const REMEMBERED_FILES: usize = 8;
        /// By the hash of the file, most recently used last.
        static PARSED: Mutex<Vec<([u8; 32], Arc<Bundle>)>> = Mutex::new(Vec::new());

        let content = file::read(name, file::LARGE)?;
        let lack = Report::new(NO_TRUST, Some("x509 certificate routines"), Some("no certificate or crl found"), None);
        let parse = || Self::from_file(&content, TRUST, lack).map(Arc::new);
        if content.len() > file::SMALL {
            return parse();
        }
        let hash = sha256(&content);
        let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
        let bundle = match parsed.iter().position(|(known, _)| *known == hash) {
            Some(index) => parsed.remove(index).1,
            None => parse()?,
        };
        if parsed.len() == REMEMBERED_FILES {
            parsed.remove(0);
        }
        parsed.push((hash, bundle.clone()));
        Ok(bundle)
    }

    pub fn add_to(&self, store: &Store) -> Result<()> {
        self.certificates.iter().try_for_each(|certificate| store.add(certificate))?;
        self.crls.iter().try_for_each(|crl| store.add_crl(crl))
    }

    /// Programs match OpenSSL's words for a file that has nothing wanted, so `lack` precedes ours.
    fn from_file(content: &[u8], wanted: &[Kind], lack: Report) -> Result<Self> {
        let contents = Contents::of(content)?;
        if !contents.offers(wanted) {
            let detail = Some(contents.lack_of(wanted).to_string());
            return Err(Failure::from_reports(vec![Report { detail, ..lack }]).into());
        }
        Self::decode(contents, wanted)
    }

    fn decode(contents: Contents, wanted: &[Kind]) -> Result<Self> {
        let (mut bundle, blocks) = (Self::default(), contents.all(wanted)?);
        expect_certificates(blocks.len());
        for block in blocks {
            if block.kind == Kind::Crl {
                let crl = X509Crl::from_der(&block.der);
                bundle.crls.push(crl.context(format_args!("CRL {} is damaged", bundle.crls.len() + 1))?);
            } else {
                let (certificate, number) = (certificate_from_der(&block.der), bundle.certificates.len() + 1);
                bundle.certificates.push(certificate.context(format_args!("certificate {number} is damaged"))?);
            }
        }
        Ok(bundle)
    }
}

/// `X509_R_NO_CERTIFICATE_OR_CRL_FOUND`.
const NO_TRUST: u32 = 0x0580_0088;

impl Store {
    /// The system's roots, parsed again only when the variables that name them change. Every thread
    /// shares the result, so it must not be changed or handed to Lua.
    pub fn system() -> Result<Self> {
        static SHARED: Mutex<Option<([Option<OsString>; 2], Store)>> = Mutex::new(None);
        let locations = ["SSL_CERT_FILE", "SSL_CERT_DIR"].map(env::var_os);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, store)) = shared.as_ref().filter(|(known, _)| *known == locations) {
            return Ok(store.clone());
        }
        let store = Self::new()?;
        store.load_system_roots()?;
        *shared = Some((locations, store.clone()));
        Ok(store)
    }

    pub fn load_system_roots(&self) -> Result<()> {
        self.load_system_file()?;
        self.add_system_folders();
        Ok(())
    }

    /// The file may be missing or empty, as on a system that has only a folder. Windows has a store in its place.
    pub fn load_system_file(&self) -> Result<()> {
        let Some((name, variable)) = Self::system_file() else { return Ok(()) };
        if variable.is_none() {
            // One that OpenSSL cannot read must not take the others with it.
            let mut stored = roots::stored().into_iter().filter_map(|der| X509::from_der(&der).ok());
            stored.try_for_each(|root| self.add(&root))?;
        }
        let is_absent =
            |error: &Error| error.reports().iter().any(|it| it.code == NO_TRUST || it.code & Report::SYSTEM != 0);
        match (Bundle::trust_file(&name), variable) {
            (Ok(bundle), _) => bundle.add_to(self),
            (Err(error), _) if is_absent(&error) => Ok(()),
            (Err(error), Some(variable)) => Err(error).context(variable),
            // The program did not choose this file and cannot mend it, so it gets what every other program gets.
            (Err(_), None) => {
                self.salvage(&name);
                Ok(())
            }
        }
    }

    /// A damaged file adds nothing.
    pub fn load_file(&self, name: &CStr) -> Result<()> {
        Bundle::trust_file(name)?.add_to(self)
    }
}

impl Context {
    pub fn trust_system_roots(&self) -> Result<()> {
        self.trust_shared(Store::system, Store::load_system_roots)
    }

    pub fn trust_file(&self, name: &CStr) -> Result<()> {
        self.store()?.load_file(name)
    }
}
