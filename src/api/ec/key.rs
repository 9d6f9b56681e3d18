//! The class `openssl.ec_key`.

use openssl::ec::{EcGroupRef, EcPoint};
use openssl::nid::Nid;
use zeroize::Zeroizing;

use super::group::Group;
use super::layout::{ENCODINGS, Layout, POINT_FORMS, Spelling};
use super::point::{self, Point};
use super::signature;
use crate::api::engine;
use crate::api::pkey::manual::fields::reply_hex;
use crate::api::pkey::read_key;
use crate::api::pkey::{self, numbers};
use crate::bind::{Call, Export, Kind, Reply, Value, class};
use crate::error::{Error, Explain, Result};
use crate::logic::bn::Bn;
use crate::logic::pkey::parts::Field;
use crate::sys::ec;
use crate::sys::params::Params;
use crate::sys::pkey::{Family, Key};

/// A key and its `enc_flags`. Setters put a changed copy in place of the key, which others may share.
pub struct EcKey(pub Key, i32);

class!(EcKey, "openssl.ec_key", weight: 2048, methods: [EcKey::CLOSE, METHODS, signature::FUNCTIONS]);

const METHODS: &[Export] = &[
    ("__index", |call| reply_hex(call, &key_in(call.arg(1))?, FIELDS)),
    ("check", check),
    ("compute_key", compute_key),
    ("conv_form", point_form),
    ("enc_flags", flags),
    ("export", export),
    ("group", group),
    ("parse", parse),
    ("set_method", |call| engine::set_for_key::<EcKey>(call, Nid::X9_62_ID_ECPUBLICKEY)),
];

const FIELDS: &[Field] = &[("x", c"qx"), ("y", c"qy"), ("d", c"priv")];

/// `EC_PKEY_NO_PUBKEY`. The other flag would leave out the curve, without which nothing can read the key.
const OMIT_POINT: i32 = 2;
const ALL_FLAGS: i32 = 3;

impl From<Key> for EcKey {
    fn from(key: Key) -> Self {
        Self(key, 0)
    }
}

pub fn key_in(value: Value) -> Result<Key> {
    Ok(value.object::<EcKey>()?.0.clone())
}

/// The key in an `ec_key` or an `evp_pkey`, if `value` is either.
pub fn any_key_in(value: Value) -> Result<Option<Key>> {
    if value.is::<EcKey>() {
        return key_in(value).map(Some);
    }
    value.is::<Key>().then(|| pkey::from_value(value)).transpose()
}

pub fn private_key_in(value: Value) -> Result<Key> {
    Some(key_in(value)?).filter(Key::is_private).ok_or_else(|| Error::failure("this is not a private key"))
}

pub fn read(call: &Call) -> Result<Reply> {
    let key = read_key(call.arg(1).bytes()?, || Ok(None))?;
    match key.family() {
        Family::Ec | Family::Sm2 => call.reply(EcKey::from(key)),
        _ => Err(Error::failure(format!("EC key expected, got {}", key.algorithm().to_string_lossy()))),
    }
}

fn export(call: &Call) -> Result<Reply> {
    let mut key = private_key_in(call.arg(1))?;
    pkey::export::require_plain_der(call)?;
    key.require_exportable()?;
    if call.arg(1).object::<EcKey>()?.1 & OMIT_POINT != 0 {
        key = ec::copy_with(&key, Params::new().integer(c"include-public", 0))?;
    }
    let der = Zeroizing::new(key.private_key_to_der()?);
    call.reply(&*der)
}

fn parse(call: &Call) -> Result<Reply> {
    let (key, basic) = (key_in(call.arg(1))?, call.arg(2).is_truthy());
    let mut details = numbers::record(&key, if basic { FIELDS } else { &[("priv_key", c"priv")] })
        .with("curve_name", key.curve_nid().as_raw())
        .with("conv_form", Layout::of(&key).point_form.number())
        .with("enc_flag", call.arg(1).object::<EcKey>()?.1);
    if !basic {
        let group = Group::of_key(&key)?;
        details.set("pub_key", public_point(&group.curve, &key)?.map(|point| Point::new(&group, point)));
        details.set("group", group);
    }
    call.reply(details)
}

fn public_point(curve: &EcGroupRef, key: &Key) -> Result<Option<EcPoint>> {
    key.number(c"qx").zip(key.number(c"qy")).map(|(x, y)| ec::point_at(curve, &x, &y)).transpose()
}

fn check(call: &Call) -> Result<Reply> {
    ec::validate(&key_in(call.arg(1))?).map_err(Error::into_rejection)?;
    call.reply(true)
}

fn compute_key(call: &Call) -> Result<Reply> {
    let (peer, key) = (key_in(call.arg(2))?, private_key_in(call.arg(1))?);
    let secret = match (key.family(), peer.family()) {
        (Family::Sm2, Family::Sm2) => agree_on_sm2(&key, &peer),
        _ => key.derive(&peer),
    };
    call.reply(&*secret.context("cannot agree on a secret with this peer")?)
}

/// Plain ECDH, which OpenSSL's providers do not offer for SM2 keys.
fn agree_on_sm2(key: &Key, peer: &Key) -> Result<Zeroizing<Vec<u8>>> {
    ec::validate(peer)?;
    let curve = ec::curve_of(key)?;
    let (Some(mut d), Some(point)) = (key.number(c"priv"), public_point(&curve, peer)?) else {
        return Err(Error::failure("the keys do not show their numbers"));
    };
    d.set_const_time();
    let (x, _) = point::coordinates(&curve, &*point::product(&curve, &point, &Bn::from(d))?)?;
    Ok(Zeroizing::new(x.to_vec_padded(curve.degree().div_ceil(8) as i32)?))
}

fn group(call: &Call) -> Result<Reply> {
    let own = Group::of_key(&key_in(call.arg(1))?)?;
    if call.arg(2).is_nil() {
        return call.reply(own);
    }
    let given = call.arg(2).object::<Group>()?.clone();
    if !ec::is_same_curve(&own.curve, &given.curve) {
        return Err(Error::failure("the key belongs to another group"));
    }
    set_layout(call.arg(1), given.layout)?;
    call.reply(true)
}

fn point_form(call: &Call) -> Result<Reply> {
    let layout = Layout::of(&key_in(call.arg(1))?);
    if call.arg(2).is_nil() {
        return layout.point_form.reply(call);
    }
    set_layout(call.arg(1), Layout { point_form: Spelling::read(call.arg(2), POINT_FORMS)?, ..layout })?;
    call.reply(call.arg(1))
}

fn set_layout(object: Value, layout: Layout) -> Result<()> {
    let key = &mut object.object_mut::<EcKey>()?.0;
    // A curve without a name can only be written out.
    let encoding = if key.curve_nid() == Nid::UNDEF { Layout::named(false).encoding } else { layout.encoding };
    *key = ec::copy_with(key, &Layout { encoding, ..layout }.settings())?;
    Ok(())
}

/// lua-openssl calls the values 0 and 1 by the names of the curve encodings.
fn flags(call: &Call) -> Result<Reply> {
    let flags = match call.arg(2).kind() {
        Kind::Nil => {
            let flags = call.arg(1).object::<EcKey>()?.1;
            return call.reply((Spelling::numbered(flags, ENCODINGS).map(Spelling::name), flags));
        }
        Kind::Number => call.arg(2).integer_in(0..=ALL_FLAGS)?,
        _ => Spelling::read(call.arg(2), ENCODINGS)?.number(),
    };
    call.arg(1).object_mut::<EcKey>()?.1 = flags;
    call.reply(call.arg(1))
}
