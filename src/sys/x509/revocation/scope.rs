//! Which certificates a list speaks for, and for which reasons (RFC 5280, 6.3.3 (b) and (d)).

use std::ffi::c_int;
use std::ptr;

use foreign_types::ForeignTypeRef;
use openssl::asn1::Asn1BitStringRef;
use openssl::stack::StackRef;
use openssl::x509::{GeneralName, GeneralNameRef, X509Name, X509NameRef, X509Ref};
use openssl_sys as ffi;

use crate::error::Result;
use crate::sys::structure::{encode, part};
use crate::sys::{check, int_length, owned};

#[repr(C)]
#[allow(non_snake_case)]
struct ISSUING_DIST_POINT {
    distpoint: *mut ffi::DIST_POINT_NAME,
    onlyuser: c_int,
    onlyCA: c_int,
    onlysomereasons: *mut ffi::ASN1_BIT_STRING,
    indirectCRL: c_int,
    onlyattr: c_int,
}

unsafe extern "C" {
    fn DIST_POINT_set_dpname(name: *mut ffi::DIST_POINT_NAME, issuer: *const ffi::X509_NAME) -> c_int;
    fn ISSUING_DIST_POINT_free(point: *mut ISSUING_DIST_POINT);
    fn d2i_ISSUING_DIST_POINT(
        reuse: *mut *mut ISSUING_DIST_POINT,
        der: *mut *const u8,
        length: std::ffi::c_long,
    ) -> *mut ISSUING_DIST_POINT;
    fn i2d_GENERAL_NAME(name: *const ffi::GENERAL_NAME, der: *mut *mut u8) -> c_int;
}

owned!(struct IssuingPoint(ISSUING_DIST_POINT), freed by ISSUING_DIST_POINT_free);

/// The first two bytes of a `ReasonFlags`.
pub type Reasons = u16;

/// From keyCompromise to aACompromise. The bit before them is unused.
pub const ALL_REASONS: Reasons = 0x7f80;

enum Name {
    Directory(X509Name),
    /// As DER.
    Other(Vec<u8>),
}

/// Where a certificate says that its lists are.
struct Point {
    names: Vec<Name>,
    reasons: Reasons,
    /// Empty if the certificate's issuer signs them.
    signers: Vec<X509Name>,
}

/// A certificate whose status is asked for.
pub struct Subject<'a> {
    pub certificate: &'a X509Ref,
    is_authority: bool,
    points: Vec<Point>,
}

/// A list's issuing distribution point. The default is that of a list without one.
pub struct Scope {
    names: Vec<Name>,
    reasons: Reasons,
    has_users: bool,
    has_authorities: bool,
    is_indirect: bool,
}

impl Default for Scope {
    fn default() -> Self {
        Self { names: Vec::new(), reasons: ALL_REASONS, has_users: true, has_authorities: true, is_indirect: false }
    }
}

impl Scope {
    pub fn from_der(der: &[u8], issuer: &X509NameRef) -> Result<Self> {
        let length = int_length(der)?.into();
        // SAFETY: OpenSSL reads within the length. The new structure is ours, and so are its fields.
        unsafe {
            let owner = IssuingPoint::from_ptr(d2i_ISSUING_DIST_POINT(ptr::null_mut(), &mut der.as_ptr(), length))?;
            let point = &*owner.as_ptr();
            Ok(Self {
                names: names_of(point.distpoint, issuer)?,
                reasons: reasons_in(part(point, point.onlysomereasons)),
                has_users: point.onlyCA <= 0 && point.onlyattr <= 0,
                has_authorities: point.onlyuser <= 0 && point.onlyattr <= 0,
                is_indirect: point.indirectCRL > 0,
            })
        }
    }
}

impl<'a> Subject<'a> {
    pub fn new(certificate: &'a X509Ref) -> Result<Self> {
        let read = |point: &openssl::x509::DistPointRef| {
            // SAFETY: the point was decoded for us alone, and owns its fields.
            unsafe {
                let point = &*point.as_ptr();
                let signers = part::<_, StackRef<GeneralName>>(point, point.CRLissuer).into_iter().flatten();
                let signers = signers.filter_map(GeneralNameRef::directory_name).map(X509NameRef::to_owned);
                let signers = signers.collect::<std::result::Result<Vec<_>, _>>()?;
                let names = names_of(point.distpoint, signers.first().map_or(certificate.issuer_name(), |name| name))?;
                Ok(Point { names, reasons: reasons_in(part(point, point.reasons)), signers })
            }
        };
        let points = certificate.crl_distribution_points().iter().flatten().map(read).collect::<Result<_>>()?;
        // SAFETY: the certificate is live.
        let is_authority = unsafe { ffi::X509_get_extension_flags(certificate.as_ptr()) } & ffi::EXFLAG_CA != 0;
        Ok(Self { certificate, is_authority, points })
    }

    /// All who may sign a list for it: its issuer, and those whom the issuer named. Each comes once.
    pub fn list_issuers(&self) -> Vec<&X509NameRef> {
        let mut issuers = vec![self.certificate.issuer_name()];
        for signer in self.points.iter().flat_map(|point| &point.signers) {
            if !issuers.iter().any(|known| is_same(known, signer)) {
                issuers.push(signer);
            }
        }
        issuers
    }

    /// The reasons for which a list of this issuer and scope would name it.
    pub fn reasons_covered_by(&self, issuer: &X509NameRef, scope: &Scope) -> Reasons {
        let is_direct = is_same(issuer, self.certificate.issuer_name());
        let has_kind = if self.is_authority { scope.has_authorities } else { scope.has_users };
        if !has_kind || !(is_direct || scope.is_indirect) {
            return 0;
        }
        // A point without a name goes by that of its signer.
        let is_named = |names: &[Name]| {
            scope.names.is_empty()
                || scope.names.iter().any(|name| match names {
                    [] => matches!(name, Name::Directory(name) if is_same(name, issuer)),
                    names => names.contains(name),
                })
        };
        let leads_here = |point: &&Point| {
            let signers = &point.signers;
            is_named(&point.names)
                && if signers.is_empty() { is_direct } else { signers.iter().any(|signer| is_same(signer, issuer)) }
        };
        let by_points = self.points.iter().filter(leads_here).map(|point| point.reasons).reduce(|all, more| all | more);
        scope.reasons & by_points.unwrap_or(if is_direct && is_named(&[]) { ALL_REASONS } else { 0 })
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Directory(name), Self::Directory(other)) => is_same(name, other),
            (Self::Other(der), Self::Other(other)) => der == other,
            _ => false,
        }
    }
}

pub fn is_same(name: &X509NameRef, other: &X509NameRef) -> bool {
    name.try_cmp(other).is_ok_and(std::cmp::Ordering::is_eq)
}

fn reasons_in(flags: Option<&Asn1BitStringRef>) -> Reasons {
    // An empty string may have a null pointer for its bytes.
    let byte = |flags: &Asn1BitStringRef, index| if index < flags.len() { flags.as_slice()[index] } else { 0 };
    flags.map_or(ALL_REASONS, |flags| Reasons::from_be_bytes([byte(flags, 0), byte(flags, 1)]) & ALL_REASONS)
}

/// A relative name is completed by `issuer`.
///
/// # Safety
/// `point` is null, or live and the caller's alone.
unsafe fn names_of(point: *mut ffi::DIST_POINT_NAME, issuer: &X509NameRef) -> Result<Vec<Name>> {
    const FULL_NAME: c_int = 0;
    let read = |name: &GeneralNameRef| match name.directory_name() {
        Some(name) => Ok(Name::Directory(name.to_owned()?)),
        // SAFETY: the output is null, or has room for the length that a null one gave.
        None => encode(|out| unsafe { i2d_GENERAL_NAME(name.as_ptr(), out) }).map(Name::Other),
    };
    // SAFETY: the type says which member of the union is set, and a successful call fills in `dpname`.
    unsafe {
        match point.as_ref().map(|point| point.type_) {
            None => Ok(Vec::new()),
            Some(FULL_NAME) => StackRef::<GeneralName>::from_ptr((*point).name.fullname).iter().map(read).collect(),
            Some(_) => {
                check(DIST_POINT_set_dpname(point, issuer.as_ptr()))?;
                Ok(vec![Name::Directory(X509NameRef::from_ptr((*point).dpname).to_owned()?)])
            }
        }
    }
}
