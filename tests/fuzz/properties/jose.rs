//! An input is tried as a token, as a secret, and as the JSON of a header and of claims.

use openssl::error::ErrorStack;
use serde_json::Value;

use crate::logic::jose::algorithm::ALGORITHMS;
use crate::logic::jose::claims::Registered;
use crate::logic::jose::keys::Keys;
use crate::logic::jose::{self, compact};
use crate::logic::jwk::json;
use crate::logic::reader::{self, Kind, resemblance};

pub fn check(input: &[u8]) {
    let (keys, hs256) = (Keys::Secret(&[7; 32]), &ALGORITHMS[0]);
    assert!(compact::verify(input, &keys, &[hs256]).is_err(), "no seed is signed with this secret");

    let is_recognised = resemblance::is_recognised(input).unwrap_or(true);
    assert!(is_recognised || reader::first(input, &[Kind::PublicKey, Kind::RsaPublicKey, Kind::Certificate]).is_err());

    if let Ok(members) = jose::object("payload", input) {
        drop(Registered::of(&members));
        if let Ok(text) = json::encode(&members) {
            // A second reader of JSON must see the same values, and so each number in its place.
            let read = |text: &[u8]| serde_json::from_slice::<Value>(text).unwrap();
            assert_eq!(read(&text), read(input));
        }
        let is_critical = members.contains_key("crit");
        if let Ok(token) = compact::sign(members, input, &keys, hs256) {
            let payload = compact::verify(&token, &keys, &[hs256]).ok().map(|token| token.payload);
            assert_eq!(payload.as_deref(), (!is_critical).then_some(input));
        }
    }
    // A Lua call would empty the queue.
    ErrorStack::get();
}
