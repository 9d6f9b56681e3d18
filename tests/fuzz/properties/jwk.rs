//! An input is a JWK, or a set in which the kid "a" is looked for.

use openssl::error::ErrorStack;
use serde_json::Value;

use super::{converted, utf16};
use crate::logic::codec::base64;
use crate::logic::jwk;
use crate::sys::pkey::Key;

pub fn check(input: &[u8]) {
    for kid in [None, Some("a")] {
        let Some(key) = read(input, kid) else { continue };
        let text = jwk::export(&key).expect("what is imported can be exported");
        let again = read(&text, None).expect("what is exported can be imported");
        assert!(again.public_eq(&key));
        assert_eq!(jwk::export(&again).unwrap(), text);

        let public = read(&jwk::export(&key.to_public().unwrap()).unwrap(), None).unwrap();
        assert!(public.public_eq(&key) && !public.is_private());

        // A second reader of JSON must see the same key.
        let Ok(document @ Value::Object(_)) = serde_json::from_slice(input) else { continue };
        same_members(chosen(&document, kid), &serde_json::from_slice(&text).unwrap());

        let source = str::from_utf8(input).unwrap().trim_start();
        let quoted = Value::from(source).to_string().into_bytes();
        for respelt in [utf16(source), quoted] {
            assert_eq!(jwk::export(&read(&respelt, kid).expect("respelt")).unwrap(), text);
        }
    }
    // A Lua call would empty the queue.
    ErrorStack::get();
}

fn read(input: &[u8], kid: Option<&str>) -> Option<Key> {
    jwk::import(&jwk::find(input).ok()??, kid.map(str::as_bytes)).ok()
}

fn chosen<'a>(document: &'a Value, kid: Option<&str>) -> &'a Value {
    let (None, Some(keys)) = (document.get("kty"), document["keys"].as_array()) else { return document };
    keys.iter().find(|key| key.is_object() && kid.is_none_or(|kid| key["kid"] == kid)).unwrap()
}

fn same_members(given: &Value, written: &Value) {
    assert_eq!(given.get("d").is_some(), written.get("d").is_some());
    let is_rsa = written["kty"] == "RSA";
    let number = |member: &Value| -> Vec<u8> {
        let bytes = converted(base64::decode_url, member.as_str().unwrap().as_bytes()).unwrap();
        bytes.into_iter().skip_while(|&byte| is_rsa && byte == 0).collect()
    };
    for (name, member) in written.as_object().unwrap() {
        match (name.as_str(), given.get(name)) {
            ("kty" | "crv", original) => assert_eq!(original, Some(member)),
            ("p" | "q" | "dp" | "dq" | "qi", None) => {}
            (_, original) => assert_eq!(original.map(number), Some(number(member)), "{name}"),
        }
    }
}
