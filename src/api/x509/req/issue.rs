//! From a request to a certificate.

use openssl::asn1::Asn1IntegerRef;
use openssl::nid::Nid;
use openssl::x509::{X509Extension, X509Ref};

use super::{Request, this};
use crate::api::asn1::Integer;
use crate::api::pkey;
use crate::api::x509::extension;
use crate::api::x509::{self, Certificate, outline};
use crate::bind::{Call, Reply, Value};
use crate::error::{Error, Explain, Result};
use crate::logic::x509::powers::grants_authority;
use crate::sys::pkey::{Identity, Key};
use crate::sys::x509::certificate::has_key;
use crate::sys::x509::extension::{Context, last_of_each_type, nid};

pub const VERSION_3: i32 = 2;

/// RFC 7633, by which a certificate demands OCSP stapling.
const TLS_FEATURE: Nid = Nid::from_raw(1020);

/// What a requester may say of itself. The rest, such as policies and where to ask about revocation,
/// is the issuer's to say.
const REQUESTABLE: [Nid; 5] =
    [Nid::SUBJECT_ALT_NAME, Nid::KEY_USAGE, Nid::EXT_KEY_USAGE, Nid::BASIC_CONSTRAINTS, TLS_FEATURE];

pub struct Order<'a> {
    /// Without one, the certificate names itself.
    pub issuer: Option<Certificate>,
    pub key: Key,
    pub digest: Value<'a>,
    pub serial: Option<Integer>,
    pub days: Value<'a>,
    pub version: Option<i32>,
    pub extensions: Option<Value<'a>>,
}

/// `to_x509(key [, days [, digest]])`.
pub fn self_signed(call: &Call) -> Result<Reply> {
    let (request, key) = (this(call)?, pkey::private_from_value(call.arg(2))?);
    // Whoever holds the key has nothing to prove, and need not have signed.
    if !request.key()?.public_eq(&key) {
        request.check_signature()?;
    }
    let (days, digest) = (call.arg(3), call.arg(4));
    call.reply(Order { issuer: None, key, digest, serial: None, days, version: None, extensions: None }.fill(&request)?)
}

impl Order<'_> {
    pub fn fill(self, request: &Request) -> Result<Certificate> {
        let subject_key = request.key()?;
        if let Some(issuer) = &self.issuer
            && !has_key(issuer, &self.key)
        {
            return Err(Error::failure("the key does not belong to the issuer's certificate"));
        }
        let serial =
            self.serial.as_ref().map_or_else(x509::random_serial, |serial| Ok(Asn1IntegerRef::to_owned(serial)?))?;
        let days = self.days.optional(Value::integer::<i32>)?.unwrap_or(365);
        let validity = outline::validity(days.into()).map_err(|fault| self.days.error(fault))?;
        let mut draft =
            outline::draft(&serial, request.subject_name(), &subject_key, self.issuer.as_deref(), &validity)?;
        let granted = self.granted(&draft)?;
        let mut requested = request.requested_extensions()?;
        if !subject_key.public_eq(&self.key) {
            requested = vet(requested, &granted)?;
        }
        let extensions = last_of_each_type(requested.into_iter().chain(granted))?;
        draft.set_version(self.version.filter(|_| extensions.is_empty()).unwrap_or(VERSION_3))?;
        draft.set_extensions(extensions.iter().map(|extension| &**extension))?;
        outline::sign(draft, &self.key, self.digest, &Identity::default())
    }

    /// The issuer's own extensions, whose values may refer to `draft`.
    fn granted(&self, draft: &X509Ref) -> Result<Vec<X509Extension>> {
        let issuer = Some(self.issuer.as_deref().unwrap_or(draft));
        let context = Context { issuer, subject: Some(draft), ..Context::default() };
        self.extensions.map_or(Ok(Vec::new()), |value| extension::list_from_value(value, &context))
    }
}

/// The requested extensions that an issuer may sign unread. One that it has `granted` itself replaces the request's.
fn vet(mut requested: Vec<X509Extension>, granted: &[X509Extension]) -> Result<Vec<X509Extension>> {
    let open: Vec<_> = REQUESTABLE.into_iter().filter(|&kind| granted.iter().all(|given| nid(given) != kind)).collect();
    requested.retain(|extension| open.contains(&nid(extension)));
    for extension in &requested {
        let name = nid(extension).short_name()?;
        if grants_authority(extension).context(format!("the request's {name} is damaged"))? {
            return Err(Error::failure(format!(
                "the request's {name} asks for a CA's powers, which only the issuer can give"
            )));
        }
    }
    Ok(requested)
}
