//! Modes of operation, sorted by what they ask of their caller.

use std::ffi::c_ulong;
use std::ops::RangeInclusive;

/// `EVP_CIPH_MODE`.
pub(super) const MASK: c_ulong = 0xF0007;
const EVP_CIPH_ECB_MODE: c_ulong = 0x1;
const EVP_CIPH_CBC_MODE: c_ulong = 0x2;
const EVP_CIPH_GCM_MODE: c_ulong = 0x6;
const EVP_CIPH_CCM_MODE: c_ulong = 0x7;
const EVP_CIPH_XTS_MODE: c_ulong = 0x10001;
const EVP_CIPH_WRAP_MODE: c_ulong = 0x10002;
const EVP_CIPH_OCB_MODE: c_ulong = 0x10003;
const EVP_CIPH_SIV_MODE: c_ulong = 0x10004;
const EVP_CIPH_GCM_SIV_MODE: c_ulong = 0x10005;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Ecb,
    Cbc,
    /// CFB, OFB, CTR and true stream ciphers.
    Stream,
    /// CBC with ciphertext stealing.
    Cts,
    Xts,
    Wrap,
    Gcm,
    Ccm,
    Ocb,
    ChaChaPoly,
    /// SIV and GCM-SIV.
    Siv,
    /// A cipher stitched to an HMAC, which is of use only to OpenSSL's TLS record layer.
    Stitched,
}

impl Mode {
    pub(super) fn of(flags: c_ulong, name: &str) -> Self {
        const CTS: c_ulong = 0x4000;
        const AEAD: c_ulong = 0x20_0000;
        match flags & MASK {
            _ if name.contains("-HMAC-") => Self::Stitched,
            EVP_CIPH_ECB_MODE => Self::Ecb,
            EVP_CIPH_CBC_MODE if flags & CTS != 0 => Self::Cts,
            EVP_CIPH_CBC_MODE => Self::Cbc,
            EVP_CIPH_GCM_MODE => Self::Gcm,
            EVP_CIPH_CCM_MODE => Self::Ccm,
            EVP_CIPH_XTS_MODE => Self::Xts,
            EVP_CIPH_WRAP_MODE => Self::Wrap,
            EVP_CIPH_OCB_MODE => Self::Ocb,
            EVP_CIPH_SIV_MODE | EVP_CIPH_GCM_SIV_MODE => Self::Siv,
            _ if flags & AEAD != 0 => Self::ChaChaPoly,
            _ => Self::Stream,
        }
    }

    #[inline]
    pub fn is_aead(self) -> bool {
        matches!(self, Self::Gcm | Self::Ccm | Self::Ocb | Self::ChaChaPoly | Self::Siv)
    }

    /// Whether the message must come in one piece.
    #[inline]
    pub fn is_single_pass(self) -> bool {
        matches!(self, Self::Cts | Self::Xts | Self::Wrap | Self::Ccm | Self::Siv)
    }

    /// Whether the tag's length goes into the computation, so that a short tag is no prefix of a long one.
    #[inline]
    pub fn binds_tag_length(self) -> bool {
        matches!(self, Self::Ccm | Self::Ocb)
    }

    /// `None` where the cipher fixes the length.
    #[inline]
    pub fn nonce_lengths(self) -> Option<RangeInclusive<usize>> {
        match self {
            Self::Gcm => Some(1..=128),
            Self::Ccm => Some(7..=13),
            Self::Ocb => Some(1..=15),
            _ => None,
        }
    }
}
