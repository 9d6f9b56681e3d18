//! What a block can be.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// PKCS#8.
    PrivateKey,
    EncryptedPrivateKey,
    RsaPrivateKey,
    DsaPrivateKey,
    EcPrivateKey,
    /// `SubjectPublicKeyInfo`.
    PublicKey,
    RsaPublicKey,
    DsaPublicKey,
    DhParameters,
    /// X9.42.
    DhxParameters,
    DsaParameters,
    EcParameters,
    Certificate,
    Request,
    Crl,
    /// PKCS#7 or CMS, which share their outer structure.
    Message,
    Pkcs12,
    TimestampRequest,
    TimestampResponse,
    OcspRequest,
    OcspResponse,
    Session,
    /// `openssh-key-v1`. This and the next four are not DER.
    SshPrivateKey,
    /// In SSH's wire format.
    SshPublicKey,
    /// An `RSAKeyValue` or `DSAKeyValue` element.
    XmlKey,
    /// From CryptoAPI or CNG.
    KeyBlob,
    PvkKey,
    /// Something that can be described but not read.
    Foreign(&'static str),
}

/// Without spaces, which a label may have lost or had changed.
const LABELS: &[(&str, Kind)] = &[
    ("CERTIFICATE", Kind::Certificate),
    ("PRIVATEKEY", Kind::PrivateKey),
    ("PUBLICKEY", Kind::PublicKey),
    ("RSAPRIVATEKEY", Kind::RsaPrivateKey),
    ("ECPRIVATEKEY", Kind::EcPrivateKey),
    ("SM2PRIVATEKEY", Kind::EcPrivateKey),
    ("DSAPRIVATEKEY", Kind::DsaPrivateKey),
    ("ENCRYPTEDPRIVATEKEY", Kind::EncryptedPrivateKey),
    ("RSAPUBLICKEY", Kind::RsaPublicKey),
    ("DSAPUBLICKEY", Kind::DsaPublicKey),
    ("DHPARAMETERS", Kind::DhParameters),
    ("X942DHPARAMETERS", Kind::DhxParameters),
    ("DSAPARAMETERS", Kind::DsaParameters),
    ("ECPARAMETERS", Kind::EcParameters),
    ("SM2PARAMETERS", Kind::EcParameters),
    ("X509CERTIFICATE", Kind::Certificate),
    ("TRUSTEDCERTIFICATE", Kind::Certificate),
    ("CERTIFICATEREQUEST", Kind::Request),
    ("NEWCERTIFICATEREQUEST", Kind::Request),
    ("X509CRL", Kind::Crl),
    ("CRL", Kind::Crl),
    ("PKCS7", Kind::Message),
    ("PKCS7SIGNEDDATA", Kind::Message),
    ("CMS", Kind::Message),
    ("PKCS12", Kind::Pkcs12),
    ("OCSPREQUEST", Kind::OcspRequest),
    ("OCSPRESPONSE", Kind::OcspResponse),
    ("SSLSESSIONPARAMETERS", Kind::Session),
    ("OPENSSHPRIVATEKEY", Kind::SshPrivateKey),
    ("PGPPUBLICKEYBLOCK", Kind::Foreign("an OpenPGP key")),
    ("PGPPRIVATEKEYBLOCK", Kind::Foreign("an OpenPGP key")),
    ("PGPMESSAGE", Kind::Foreign("an OpenPGP message")),
    ("PGPSIGNATURE", Kind::Foreign("an OpenPGP signature")),
    ("ATTRIBUTECERTIFICATE", Kind::Foreign("an attribute certificate")),
];

impl Kind {
    pub(super) fn from_label(label: &[u8]) -> Option<Self> {
        let letters = label.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_uppercase);
        LABELS.iter().find(|(name, _)| letters.clone().eq(name.bytes())).map(|&(_, kind)| kind)
    }

    /// Two to four bare integers, which structure alone cannot tell apart for certain.
    pub(super) fn is_bare_integers(self) -> bool {
        matches!(
            self,
            Self::RsaPublicKey | Self::DsaPublicKey | Self::DhParameters | Self::DhxParameters | Self::DsaParameters
        )
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::PrivateKey | Self::RsaPrivateKey | Self::DsaPrivateKey | Self::EcPrivateKey => "a private key",
            Self::EncryptedPrivateKey => "an encrypted private key",
            Self::PublicKey | Self::RsaPublicKey | Self::DsaPublicKey => "a public key",
            Self::DhParameters | Self::DhxParameters => "a set of DH parameters",
            Self::DsaParameters => "a set of DSA parameters",
            Self::EcParameters => "a set of EC parameters",
            Self::Certificate => "a certificate",
            Self::Request => "a certificate request",
            Self::Crl => "a certificate revocation list",
            Self::Message => "a PKCS#7 or CMS message",
            Self::Pkcs12 => "a PKCS#12 file",
            Self::TimestampRequest => "a timestamp request",
            Self::TimestampResponse => "a timestamp response",
            Self::OcspRequest => "an OCSP request",
            Self::OcspResponse => "an OCSP response",
            Self::Session => "a TLS session",
            Self::SshPrivateKey => "an OpenSSH private key",
            Self::SshPublicKey => "an SSH public key",
            Self::XmlKey => "an XML key",
            Self::KeyBlob => "a Windows key blob",
            Self::PvkKey => "a PVK key",
            Self::Foreign(description) => description,
        }
    }
}
