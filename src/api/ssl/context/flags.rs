//! The names of OpenSSL's bits.

use crate::bind::{Kind, Value};
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct Flags(pub &'static [(&'static str, u64)]);

impl Flags {
    /// The union of names, numbers and arrays of those.
    pub fn read<'a>(self, mut values: impl Iterator<Item = Value<'a>>) -> Result<u64> {
        values.try_fold(0, |bits, value| match value.kind() {
            Kind::Table => Ok(bits | self.read_array(value)?),
            _ => Ok(bits | self.read_one(value)?),
        })
    }

    /// Refuses a flag that is only a key, as in `{ peer = true }`, since it would stay off.
    fn read_array(self, value: Value) -> Result<u64> {
        let bits = value.table()?.map(|item| self.read_one(item))?.iter().fold(0, |all, one| all | one);
        let mut keys = 0;
        value.table()?.each_pair(|key, on| {
            if on.is_truthy() && key.kind() == Kind::String {
                keys |= key.choice(self.0).unwrap_or(0);
            }
            Ok(())
        })?;
        if keys & !bits == 0 { Ok(bits) } else { Err(value.error("an array of names expected, not a set")) }
    }

    fn read_one(self, value: Value) -> Result<u64> {
        if value.kind() != Kind::Number {
            return value.choice(self.0);
        }
        // LuaJIT's `bit.bor` gives a negative number when bit 31 is set.
        let bits = value.integer_in(i64::from(i32::MIN)..=i64::MAX)?;
        Ok(if bits < 0 { u64::from(bits as u32) } else { bits as u64 })
    }

    /// Those whose bits are all set.
    pub fn names(self, bits: u64) -> impl Iterator<Item = &'static str> {
        self.0.iter().filter(move |&&(_, flag)| flag != 0 && bits & flag == flag).map(|&(name, _)| name)
    }
}

pub const VERIFY_MODES: Flags = Flags(&[("none", 0), ("peer", 1), ("fail", 2), ("once", 4)]);

pub const MODES: Flags = Flags(&[
    ("enable_partial_write", 0x1),
    ("accept_moving_write_buffer", 0x2),
    ("auto_retry", 0x4),
    ("no_auto_chain", 0x8),
    ("release_buffers", 0x10),
]);

/// In OpenSSL the flag for the whole chain does nothing without the one for the leaf.
pub const VERIFY_FLAGS: Flags = Flags(&[
    ("crl_check", 0x4),
    ("crl_check_chain", 0x4 | 0x8),
    ("crl_check_available", crate::sys::x509::revocation::LISTS_AT_HAND as _),
    ("x509_strict", 0x20),
    ("partial_chain", 0x80000),
]);

pub const DANE_FLAGS: Flags = Flags(&[("no_ee_namechecks", 1)]);

/// A name comes before those that it covers.
pub const CACHE_MODES: Flags = Flags(&[
    ("off", 0),
    ("no_auto_clear", 0x80),
    ("both", 0x3),
    ("client", 0x1),
    ("server", 0x2),
    ("no_internal", 0x300),
    ("no_internal_lookup", 0x100),
    ("no_internal_store", 0x200),
]);

pub const OPTIONS: Flags = Flags(&[
    ("all", openssl_sys::SSL_OP_ALL),
    ("allow_client_renegotiation", 1 << 8),
    ("allow_no_dhe_kex", 1 << 10),
    ("allow_unsafe_legacy_renegotiation", 1 << 18),
    ("cipher_server_preference", 1 << 22),
    ("cisco_anyconnect", 1 << 15),
    ("cleanse_plaintext", 1 << 1),
    ("cookie_exchange", 1 << 13),
    ("cryptopro_tlsext_bug", 1 << 31),
    ("disable_tlsext_ca_names", 1 << 9),
    ("dont_insert_empty_fragments", 1 << 11),
    ("enable_middlebox_compat", 1 << 20),
    ("ignore_unexpected_eof", 1 << 7),
    ("legacy_server_connect", 1 << 2),
    ("no_anti_replay", 1 << 24),
    ("no_compression", 1 << 17),
    ("no_encrypt_then_mac", 1 << 19),
    ("no_extended_master_secret", 1 << 0),
    ("no_query_mtu", 1 << 12),
    ("no_renegotiation", 1 << 30),
    ("no_session_resumption_on_renegotiation", 1 << 16),
    ("no_sslv3", 1 << 25),
    ("no_ticket", 1 << 14),
    ("no_tlsv1", 1 << 26),
    ("no_tlsv1_1", 1 << 28),
    ("no_tlsv1_2", 1 << 27),
    ("no_tlsv1_3", 1 << 29),
    ("prioritize_chacha", 1 << 21),
    ("safari_ecdhe_ecdsa_bug", 1 << 6),
    ("tls_rollback_bug", 1 << 23),
    ("tlsext_padding", 1 << 4),
    // OpenSSL no longer has these, but programs still name them.
    ("ephemeral_rsa", 0),
    ("microsoft_big_sslv3_buffer", 0),
    ("microsoft_sess_id_bug", 0),
    ("msie_sslv2_rsa_padding", 0),
    ("msie_sslv3_rsa_padding", 0),
    ("netscape_ca_dn_bug", 0),
    ("netscape_challenge_bug", 0),
    ("netscape_demo_cipher_change_bug", 0),
    ("netscape_reuse_cipher_change_bug", 0),
    ("no_sslv2", 0),
    ("pkcs1_check_1", 0),
    ("pkcs1_check_2", 0),
    ("single_dh_use", 0),
    ("single_ecdh_use", 0),
    ("ssleay_080_client_dh_bug", 0),
    ("sslref2_reuse_cert_type_bug", 0),
    ("tls_block_padding_bug", 0),
    ("tls_d5_bug", 0),
]);
