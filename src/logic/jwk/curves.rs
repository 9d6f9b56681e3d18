//! The key types `EC` and `OKP`, whose members are raw keys in base64url.

use openssl::nid::Nid;

use super::{Draft, Jwk, fault, quoted};
use crate::error::{Error, Result};
use crate::logic::pkey::raw::weierstrass::NamedCurve;
use crate::logic::pkey::raw::{self, Algorithm};
use crate::sys::ec::UNCOMPRESSED;
use crate::sys::pkey::Key;

const EC: &[(&str, Nid)] = &[
    ("P-256", Nid::X9_62_PRIME256V1),
    ("P-384", Nid::SECP384R1),
    ("P-521", Nid::SECP521R1),
    ("secp256k1", Nid::SECP256K1),
];

const OKP: &[(&str, Algorithm)] =
    &[("Ed25519", raw::ED25519), ("Ed448", raw::ED448), ("X25519", raw::X25519), ("X448", raw::X448)];

pub fn import_ec(jwk: Jwk) -> Result<Key> {
    let curve = NamedCurve::new(curve_of(jwk, EC)?)?;
    let width = curve.coordinate_length();
    let point = [&[UNCOMPRESSED][..], &jwk.sized("x", width)?, &jwk.sized("y", width)?].concat();
    let public = curve.public_key(&point)?;
    if jwk.has("d") { fitting(curve.private_key(&jwk.sized("d", curve.scalar_length())?)?, &point) } else { Ok(public) }
}

pub fn import_okp(jwk: Jwk) -> Result<Key> {
    let algorithm = curve_of(jwk, OKP)?;
    let public = jwk.sized("x", algorithm.public_length)?;
    match jwk.has("d") {
        true => fitting(algorithm.private_key(&jwk.sized("d", algorithm.private_length)?)?, &public),
        false => algorithm.public_key(&public),
    }
}

pub fn export_ec(key: &Key, draft: &mut Draft) -> Result<()> {
    let nid = key.curve_nid();
    let unlisted = || Error::failure(format!("JWK has no name for this curve, only for {}", names(EC)));
    let (name, _) = EC.iter().find(|it| it.1 == nid).ok_or_else(unlisted)?;
    let point = raw::public_half(key)?;
    let (x, y) = point[1..].split_at(point.len() / 2);
    draft.text("kty", "EC");
    draft.bytes("y", y)?;
    finish(key, name, x, draft)
}

pub fn export_okp(key: &Key, draft: &mut Draft) -> Result<()> {
    let unlisted = || Error::failure(format!("{} keys have no JWK form", key.algorithm().to_string_lossy()));
    let (name, _) = OKP.iter().find(|it| it.1.describes(key)).ok_or_else(unlisted)?;
    draft.text("kty", "OKP");
    finish(key, name, &raw::public_half(key)?, draft)
}

fn finish(key: &Key, curve: &str, x: &[u8], draft: &mut Draft) -> Result<()> {
    draft.text("crv", curve);
    if key.is_private() {
        draft.bytes("d", &raw::private_half(key)?)?;
    }
    draft.bytes("x", x)
}

fn fitting(private: Key, public: &[u8]) -> Result<Key> {
    if *raw::public_half(&private)? == public { Ok(private) } else { Err(fault("d", "does not fit the public key")) }
}

fn curve_of<T: Copy>(jwk: Jwk, known: &[(&str, T)]) -> Result<T> {
    let name = jwk.text("crv")?;
    let unknown = || Error::failure(format!("unknown curve {}; expected one of {}", quoted(name), names(known)));
    known.iter().find(|it| it.0.as_bytes() == name).map(|it| it.1).ok_or_else(unknown)
}

fn names<T>(known: &[(&str, T)]) -> String {
    known.iter().map(|it| it.0).collect::<Vec<_>>().join(", ")
}
