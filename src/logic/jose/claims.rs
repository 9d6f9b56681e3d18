//! The claims that say who may accept a token, and when (RFC 7519, section 4.1).

use crate::error::{Error, Result};
use crate::logic::jwk::json::{Json, Members};

pub struct Expectation {
    /// If there are none, any issuer will do.
    pub issuers: Vec<Vec<u8>>,
    /// If there are none, the token must name none.
    pub audiences: Vec<Vec<u8>>,
    pub time: f64,
    pub leeway: f64,
}

pub struct Registered<'a> {
    expiry: Option<f64>,
    start: Option<f64>,
    issuer: Option<&'a [u8]>,
    audiences: Option<Vec<&'a [u8]>>,
}

impl<'a> Registered<'a> {
    /// Fails if a claim has the wrong type.
    pub fn of(claims: &'a Members) -> Result<Self> {
        let time = |name| claim(claims, name, "a number", |value| value.number().filter(|time| time.is_finite()));
        let names = |value: &'a Json| value.text().map(|one| vec![one]).or_else(|| value.texts());
        time("iat")?;
        Ok(Self {
            expiry: time("exp")?,
            start: time("nbf")?,
            issuer: claim(claims, "iss", "a string", Json::text)?,
            audiences: claim(claims, "aud", "a string or an array of strings", names)?,
        })
    }

    pub fn check(&self, expected: &Expectation) -> Result<()> {
        let is_in = |list: &[Vec<u8>], name: &[u8]| list.iter().any(|listed| listed == name);
        let refuse = |reason| Err(Error::failure(reason));
        if self.expiry.is_some_and(|expiry| expected.time - expected.leeway >= expiry) {
            return refuse("the token has expired");
        }
        if self.start.is_some_and(|start| expected.time + expected.leeway < start) {
            return refuse("the token is not valid yet");
        }
        match self.issuer {
            _ if expected.issuers.is_empty() => {}
            Some(issuer) if is_in(&expected.issuers, issuer) => {}
            Some(_) => return refuse("the token is from another issuer"),
            None => return refuse("the token names no issuer"),
        }
        match (&self.audiences, expected.audiences.is_empty()) {
            (None, true) => Ok(()),
            (None, false) => refuse("the token names no audience"),
            (Some(_), true) => refuse("the token names an audience, so the option 'audience' is needed"),
            (Some(names), false) if names.iter().any(|name| is_in(&expected.audiences, name)) => Ok(()),
            (Some(_), false) => refuse("the token is for another audience"),
        }
    }
}

fn claim<'a, T>(
    claims: &'a Members,
    name: &str,
    kind: &str,
    read: impl Fn(&'a Json) -> Option<T>,
) -> Result<Option<T>> {
    let wrong_type = || Error::failure(format!("the claim '{name}' is not {kind}"));
    claims.get(name).map(|value| read(value).ok_or_else(wrong_type)).transpose()
}
