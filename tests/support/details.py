"""Prints, as a JSON array, what Python's `cryptography` finds in each PEM block of standard input.

The fields have the names and the forms of `details()`.
"""
import base64
import calendar
import hashlib
import json
import re
import sys
import warnings

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import dsa, ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

# Some roots have the serial 0.
warnings.simplefilter("ignore")

FIELDS = {
    x509.NameOID.EMAIL_ADDRESS: "emailAddress",
    x509.NameOID.SERIAL_NUMBER: "serialNumber",
    x509.ObjectIdentifier("2.5.4.97"): "organizationIdentifier",
}
USAGES = {
    "digital_signature": "digitalSignature", "content_commitment": "nonRepudiation",
    "key_encipherment": "keyEncipherment", "data_encipherment": "dataEncipherment", "key_agreement": "keyAgreement",
    "key_cert_sign": "keyCertSign", "crl_sign": "cRLSign", "encipher_only": "encipherOnly",
    "decipher_only": "decipherOnly",
}


def name(value):
    return value.rfc4514_string(FIELDS)


def seconds(time):
    return time and calendar.timegm(time.timetuple())


def number(value):
    digits = "%X" % abs(value)
    return "-" * (value < 0) + "0" * (len(digits) % 2 if value else 0) + digits


def label(oid):
    return {"Unknown OID": oid.dotted_string, "ed25519": "ED25519", "RSASSA-PSS": "rsassaPss",
            "dsa-with-sha256": "dsa_with_SHA256"}.get(oid._name, oid._name)


def extension(item, kind):
    return next((found.value for found in item.extensions if isinstance(found.value, kind)), None)


def urls(names):
    return [each.value for each in names if isinstance(each, x509.UniformResourceIdentifier)]


def access(item, method):
    ways = extension(item, x509.AuthorityInformationAccess) or []
    return urls(way.access_location for way in ways if way.access_method == method)


def key(public):
    if isinstance(public, ec.EllipticCurvePublicKey):
        return {"type": "EC", "bits": public.key_size, "curve": public.curve.name.replace("secp256r1", "prime256v1")}
    if isinstance(public, ed25519.Ed25519PublicKey):
        return {"type": "ED25519", "bits": 256}
    kinds = {"RSA": rsa.RSAPublicKey, "DSA": dsa.DSAPublicKey}
    return {"type": next(kind for kind in kinds if isinstance(public, kinds[kind])), "bits": public.key_size}


def signed(item):
    authority = extension(item, x509.AuthorityKeyIdentifier)
    return {
        "sha256": hashlib.sha256(item.public_bytes(Encoding.DER)).hexdigest(),
        "signature_algorithm": label(item.signature_algorithm_oid),
        "authority_key_id": authority and authority.key_identifier and authority.key_identifier.hex(),
        "issuer_urls": access(item, x509.AuthorityInformationAccessOID.CA_ISSUERS),
    }


def request(item):
    names = extension(item, x509.SubjectAlternativeName) or x509.SubjectAlternativeName([])
    constraints = extension(item, x509.BasicConstraints) or x509.BasicConstraints(False, None)
    usage, identifier = extension(item, x509.KeyUsage), extension(item, x509.SubjectKeyIdentifier)
    points = extension(item, x509.CRLDistributionPoints) or []
    key_info = item.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return {
        **signed(item),
        "subject": name(item.subject),
        "key": key(item.public_key()),
        "pin": base64.b64encode(hashlib.sha256(key_info).digest()).decode(),
        "dns": names.get_values_for_type(x509.DNSName),
        "ip": [str(address) for address in names.get_values_for_type(x509.IPAddress)],
        "email": names.get_values_for_type(x509.RFC822Name),
        "uri": urls(names),
        "ca": constraints.ca,
        "path_length": constraints.path_length,
        "key_usage": [
            USAGES[bit] for bit in USAGES
            if usage and (usage.key_agreement or not bit.endswith("_only")) and getattr(usage, bit)
        ],
        "extended_key_usage": [label(oid) for oid in extension(item, x509.ExtendedKeyUsage) or []],
        "policies": [each.policy_identifier.dotted_string for each in extension(item, x509.CertificatePolicies) or []],
        "ocsp_urls": access(item, x509.AuthorityInformationAccessOID.OCSP),
        "crl_urls": urls(each for point in points for each in point.full_name or []),
        "subject_key_id": identifier and identifier.digest.hex(),
    }


def certificate(item):
    return {
        **request(item),
        "issuer": name(item.issuer),
        "serial": number(item.serial_number),
        "not_before": seconds(item.not_valid_before),
        "not_after": seconds(item.not_valid_after),
    }


def entry(item):
    reason = extension(item, x509.CRLReason)
    return {
        "serial": number(item.serial_number),
        "time": seconds(item.revocation_date),
        "reason": reason.reason.value.replace("cAC", "CAC") if reason else "unspecified",
    }


def crl(item):
    own, base = extension(item, x509.CRLNumber), extension(item, x509.DeltaCRLIndicator)
    return {
        **signed(item),
        "issuer": name(item.issuer),
        "not_before": seconds(item.last_update),
        "not_after": seconds(item.next_update),
        "number": own and number(own.crl_number),
        "base_number": base and number(base.crl_number),
        "revoked": [entry(each) for each in item],
    }


READERS = {
    b"CERTIFICATE": lambda pem: certificate(x509.load_pem_x509_certificate(pem)),
    b"CERTIFICATE REQUEST": lambda pem: request(x509.load_pem_x509_csr(pem)),
    b"X509 CRL": lambda pem: crl(x509.load_pem_x509_crl(pem)),
}
blocks = re.finditer(rb"-----BEGIN ([^-]+)-----[^-]+-----END \1-----", sys.stdin.buffer.read())
json.dump([READERS[block[1]](block[0]) for block in blocks], sys.stdout)
