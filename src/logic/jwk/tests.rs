use openssl::nid::Nid;
use openssl::pkey::PKey;
use openssl::rsa::Rsa;
use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::logic::pkey::raw::weierstrass::NamedCurve;

fn read(text: &[u8]) -> Result<Key> {
    import(&find(text)?.ok_or_else(|| Error::failure("no JSON"))?, None)
}

fn written(key: &Key) -> Value {
    serde_json::from_slice(&export(key).unwrap()).unwrap()
}

fn samples() -> [Key; 4] {
    let (rsa, ec) = (PKey::from_rsa(Rsa::generate(512).unwrap()), PKey::ec_gen("P-521"));
    [rsa, ec, PKey::generate_ed25519(), PKey::generate_x448()].map(|key| key.unwrap().into())
}

#[test]
fn nesting_is_bounded() {
    let deep = format!("{{\"a\":{}", "[".repeat(100_000));
    assert!(read(deep.as_bytes()).err().unwrap().to_string().contains("recursion limit"));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn members_keep_their_width(scalar in 1u32..) {
        let key = NamedCurve::new(Nid::SECP521R1).unwrap().private_key(&scalar.to_be_bytes()).unwrap();
        let jwk = written(&key);
        for name in ["x", "y", "d"] {
            prop_assert_eq!(jwk[name].as_str().unwrap().len(), 88);
        }
        prop_assert!(read(jwk.to_string().as_bytes()).unwrap().public_eq(&key));
    }

    #[test]
    fn a_changed_or_lost_member_is_refused(member: prop::sample::Index, place: prop::sample::Index) {
        for key in samples() {
            let Value::Object(mut jwk) = written(&key) else { panic!("not an object") };
            let name = jwk.keys().nth(member.index(jwk.len())).unwrap().clone();
            let mut text = jwk.remove(&name).unwrap().as_str().unwrap().to_owned();
            let outcome = read(&serde_json::to_vec(&jwk).unwrap());
            prop_assert!(outcome.map_or(true, |key| name == "d" && !key.is_private()), "without {}", name);

            let at = place.index(text.len());
            text.replace_range(at..=at, if &text[at..=at] == "Q" { "g" } else { "Q" });
            jwk.insert(name.clone(), text.into());
            // X448 ignores the two lowest bits of its private key.
            let outcome = read(&serde_json::to_vec(&jwk).unwrap());
            prop_assert!(outcome.map_or(true, |it| name == "d" && jwk["kty"] == "OKP" && it.public_eq(&key)), "{}", name);
        }
    }

    #[test]
    fn rsa_factors_are_recovered(bits in 512u32..800) {
        let key = PKey::from_rsa(Rsa::generate(bits & !1).unwrap()).unwrap().into();
        let full = written(&key);
        let bare = serde_json::json!({ "kty": "RSA", "n": full["n"], "e": full["e"], "d": full["d"] });
        prop_assert!(read(bare.to_string().as_bytes()).unwrap().rsa().unwrap().check_key().unwrap());
    }

    #[test]
    fn junk_is_no_key(start in "(\\{|\"\\{|'|ey|\\{\"kty\":)", rest: Vec<u8>) {
        prop_assert!(read(&[start.as_bytes(), &rest].concat()).is_err());
    }
}
