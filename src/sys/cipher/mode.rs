//! Modes of operation, sorted by what they ask of their caller.

use std::ffi::c_ulong;
use std::ops::RangeInclusive;

/// `EVP_CIPH_MODE`.
pub(super) const MASK: c_ulong = 0xF0007;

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
            0x1 => Self::Ecb,
            0x2 if flags & CTS != 0 => Self::Cts,
            0x2 => Self::Cbc,
            0x6 => Self::Gcm,
            0x7 => Self::Ccm,
            0x10001 => Self::Xts,
            0x10002 => Self::Wrap,
            0x10003 => Self::Ocb,
            0x10004 | 0x10005 => Self::Siv,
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
