---@meta

---@class (partial) openssl
---@field x509 openssl.mod.x509
local openssl = {}

---A stack of `certificates`.
---@deprecated Use `openssl.x509.sk_x509_new`.
---@param certificates? openssl.certificates
---@return openssl.stack_of_x509? stack
---@return string? message
function openssl.sk_x509_new(certificates) end

---A stack of every certificate in `data`.
---@deprecated Use `openssl.x509.sk_x509_read`.
---@param data string|openssl.bio
---@return openssl.stack_of_x509? stack
---@return string? message
function openssl.sk_x509_read(data) end

---One certificate, a stack, all that a string or a bio holds, or an array of those.
---@alias openssl.certificates openssl.x509|openssl.stack_of_x509|string|openssl.bio|table

---@class openssl.x509_issue_options
---@field subject? openssl.x509_name|table|string default: the request's
---@field key? openssl.evp_pkey|string the subject's key; private if there is no issuer
---@field request? openssl.x509_req|string|openssl.bio in place of `key`
---@field issuer? openssl.certificates the first one signs; default: the certificate signs itself
---@field issuer_key? openssl.evp_pkey|string
---@field not_before? integer|string|openssl.asn1_time default: now
---@field days? integer counted from `not_before`; default 90, or 3650 for an authority
---@field not_after? integer|string|openssl.asn1_time in place of `days`
---@field dns? string|string[]
---@field ip? string|string[]
---@field email? string|string[]
---@field uri? string|string[]
---@field ca? boolean whether it may issue certificates and CRLs
---@field extensions? openssl.x509_extension|table|string each replaces the default of its kind
---@field sm2_id? string the identity of an issuer with an SM2 key; default "1234567812345678"

---@class openssl.x509_verify_options
---@field cert openssl.certificates the leaf, and then any intermediates
---@field trust? openssl.x509_store|openssl.certificates default: the system's roots
---@field intermediates? openssl.certificates
---@field crls? openssl.x509_crl|string|openssl.bio|(openssl.x509_crl|string|openssl.bio)[] one must cover the leaf
---@field host? string a DNS name or an IP address
---@field purpose? string|integer default "sslserver" if there is a host; "any" asks for none
---@field time? integer|string|openssl.asn1_time|false default: now; `false` checks no dates
---@field partial_chain? boolean whether a trusted certificate that is no root may end the chain
---@field policies? string|string[] OIDs, of which one must hold along the whole chain
---@field sm2_id? string the identity of every SM2 signer; default: the standard or the empty one

---What certificates, requests and CRLs all tell in `details`.
---@class openssl.x509_signed_details
---@field sha256 string the hash of the DER, in lower-case hex
---@field signature_algorithm string such as "sha256WithRSAEncryption"
---@field authority_key_id? string in lower-case hex
---@field issuer_urls string[] where the issuer's certificate is published

---@class openssl.x509_key_details
---@field type string such as "RSA", "EC" or "ED25519"; an OID if OpenSSL cannot read the key
---@field bits? integer
---@field curve? string such as "prime256v1", for an EC key on a named curve

---What a request asks for, and a certificate grants.
---@class openssl.x509_req_details: openssl.x509_signed_details
---@field subject string as in RFC 2253: "CN=a,O=b"
---@field dns string[]
---@field ip string[]
---@field email string[]
---@field uri string[]
---@field key openssl.x509_key_details
---@field pin string the SHA-256 of the SubjectPublicKeyInfo, in base64
---@field ca boolean whether `basicConstraints` says `CA:TRUE`
---@field path_length? integer
---@field key_usage string[] such as "digitalSignature"; empty if there is no restriction
---@field extended_key_usage string[] such as "serverAuth", or OIDs; empty if there is no restriction
---@field policies string[] OIDs
---@field ocsp_urls string[]
---@field crl_urls string[]
---@field subject_key_id? string in lower-case hex

---@class openssl.x509_details: openssl.x509_req_details
---@field issuer string as in RFC 2253
---@field serial string in upper-case hex
---@field not_before integer Unix seconds
---@field not_after integer Unix seconds

---@class (partial) openssl.mod.x509
---@field store openssl.mod.x509.store
---@field verify_param openssl.mod.x509.verify_param
---@field check_flag openssl.mod.x509.check_flag
---@field verify_result openssl.mod.x509.verify_result
local x509 = {}

---A signed certificate with a random serial, key identifiers and usages.
---@param options openssl.x509_issue_options
---@return openssl.x509? certificate
---@return string? message
function x509.issue(options) end

---Builds and checks the chain from a certificate to a trusted root.
---@param options openssl.x509_verify_options
---@return openssl.x509[]? chain leaf first
---@return string? reason
---@return integer? depth where the fault is; the leaf is 0
---@return openssl.x509? certificate the one at that depth
function x509.verify(options) end

---Reads the first certificate of PEM, DER or bare base64. A bio keeps what follows it.
---@param data string|openssl.bio
---@param format? "auto"|"pem"|"der" the format is detected, whichever is named
---@return openssl.x509? certificate
---@return string? message
function x509.read(data, format) end

---An unsigned certificate, from any of a serial, a request, a subject and extensions. A request gives its subject, its
---key and all its extensions, unchecked.
---@param ... integer|string|openssl.bn|openssl.x509_req|openssl.x509_name|openssl.x509|table
---@return openssl.x509? certificate
---@return string? message
function x509.new(...) end

---A stack of `certificates`.
---@param certificates? openssl.certificates
---@return openssl.stack_of_x509? stack
---@return string? message
function x509.sk_x509_new(certificates) end

---A stack of every certificate in `data`.
---@param data string|openssl.bio
---@return openssl.stack_of_x509? stack
---@return string? message
function x509.sk_x509_read(data) end

---One purpose, as `purpose`, `trust`, `flags`, `name` and `sname`; or an array of them all.
---@param purpose? string|integer
---@return table?
function x509.purpose(purpose) end

---The key usages, Netscape types or extended usages, as `lname`, `sname`, and `bitnum` or `nid`.
---@param kind? "standard"|"netscape"|"extend" default "standard"
---@return table[]
function x509.certtypes(kind) end

---OpenSSL's words for a number of `verify_result`.
---@param code integer
---@return string
function x509.verify_cert_error_string(code) end

---Flags for `check_host` and `check_email`.
---@class openssl.mod.x509.check_flag
---@field ALWAYS_CHECK_SUBJECT integer
---@field MULTI_LABEL_WILDCARDS integer
---@field NEVER_CHECK_SUBJECT integer
---@field NO_PARTIAL_WILDCARDS integer
---@field NO_WILDCARDS integer
---@field SINGLE_LABEL_SUBDOMAINS integer

---The codes that `check` gives.
---@class openssl.mod.x509.verify_result
---@field OK integer
---@field UNSPECIFIED integer
---@field UNABLE_TO_GET_ISSUER_CERT integer
---@field UNABLE_TO_GET_CRL integer
---@field UNABLE_TO_DECRYPT_CERT_SIGNATURE integer
---@field UNABLE_TO_DECRYPT_CRL_SIGNATURE integer
---@field UNABLE_TO_DECODE_ISSUER_PUBLIC_KEY integer
---@field CERT_SIGNATURE_FAILURE integer
---@field CRL_SIGNATURE_FAILURE integer
---@field CERT_NOT_YET_VALID integer
---@field CERT_HAS_EXPIRED integer
---@field CRL_NOT_YET_VALID integer
---@field CRL_HAS_EXPIRED integer
---@field ERROR_IN_CERT_NOT_BEFORE_FIELD integer
---@field ERROR_IN_CERT_NOT_AFTER_FIELD integer
---@field ERROR_IN_CRL_LAST_UPDATE_FIELD integer
---@field ERROR_IN_CRL_NEXT_UPDATE_FIELD integer
---@field OUT_OF_MEM integer
---@field DEPTH_ZERO_SELF_SIGNED_CERT integer
---@field SELF_SIGNED_CERT_IN_CHAIN integer
---@field UNABLE_TO_GET_ISSUER_CERT_LOCALLY integer
---@field UNABLE_TO_VERIFY_LEAF_SIGNATURE integer
---@field CERT_CHAIN_TOO_LONG integer
---@field CERT_REVOKED integer
---@field NO_ISSUER_PUBLIC_KEY integer
---@field PATH_LENGTH_EXCEEDED integer
---@field INVALID_PURPOSE integer
---@field CERT_UNTRUSTED integer
---@field CERT_REJECTED integer
---@field SUBJECT_ISSUER_MISMATCH integer
---@field AKID_SKID_MISMATCH integer
---@field AKID_ISSUER_SERIAL_MISMATCH integer
---@field KEYUSAGE_NO_CERTSIGN integer
---@field UNABLE_TO_GET_CRL_ISSUER integer
---@field UNHANDLED_CRITICAL_EXTENSION integer
---@field KEYUSAGE_NO_CRL_SIGN integer
---@field UNHANDLED_CRITICAL_CRL_EXTENSION integer
---@field INVALID_NON_CA integer
---@field PROXY_PATH_LENGTH_EXCEEDED integer
---@field KEYUSAGE_NO_DIGITAL_SIGNATURE integer
---@field PROXY_CERTIFICATES_NOT_ALLOWED integer
---@field INVALID_EXTENSION integer
---@field INVALID_POLICY_EXTENSION integer
---@field NO_EXPLICIT_POLICY integer
---@field DIFFERENT_CRL_SCOPE integer
---@field UNSUPPORTED_EXTENSION_FEATURE integer
---@field UNNESTED_RESOURCE integer
---@field PERMITTED_VIOLATION integer
---@field EXCLUDED_VIOLATION integer
---@field SUBTREE_MINMAX integer
---@field APPLICATION_VERIFICATION integer
---@field UNSUPPORTED_CONSTRAINT_TYPE integer
---@field UNSUPPORTED_CONSTRAINT_SYNTAX integer
---@field UNSUPPORTED_NAME_SYNTAX integer
---@field CRL_PATH_VALIDATION_ERROR integer
---@field PATH_LOOP integer
---@field SUITE_B_INVALID_VERSION integer
---@field SUITE_B_INVALID_ALGORITHM integer
---@field SUITE_B_INVALID_CURVE integer
---@field SUITE_B_INVALID_SIGNATURE_ALGORITHM integer
---@field SUITE_B_LOS_NOT_ALLOWED integer
---@field SUITE_B_CANNOT_SIGN_P_384_WITH_P_256 integer
---@field HOSTNAME_MISMATCH integer
---@field EMAIL_MISMATCH integer
---@field IP_ADDRESS_MISMATCH integer
---@field DANE_NO_MATCH integer
---@field EE_KEY_TOO_SMALL integer
---@field CA_KEY_TOO_SMALL integer
---@field CA_MD_TOO_WEAK integer
---@field INVALID_CALL integer
---@field STORE_LOOKUP integer
---@field NO_VALID_SCTS integer
---@field PROXY_SUBJECT_NAME_VIOLATION integer
---@field OCSP_VERIFY_NEEDED integer
---@field OCSP_VERIFY_FAILED integer
---@field OCSP_CERT_UNKNOWN integer
---@field UNSUPPORTED_SIGNATURE_ALGORITHM integer
---@field SIGNATURE_ALGORITHM_MISMATCH integer
---@field SIGNATURE_ALGORITHM_INCONSISTENCY integer
---@field INVALID_CA integer
---@field PATHLEN_INVALID_FOR_NON_CA integer
---@field PATHLEN_WITHOUT_KU_KEY_CERT_SIGN integer
---@field KU_KEY_CERT_SIGN_INVALID_FOR_NON_CA integer
---@field ISSUER_NAME_EMPTY integer
---@field SUBJECT_NAME_EMPTY integer
---@field MISSING_AUTHORITY_KEY_IDENTIFIER integer
---@field MISSING_SUBJECT_KEY_IDENTIFIER integer
---@field EMPTY_SUBJECT_ALT_NAME integer
---@field EMPTY_SUBJECT_SAN_NOT_CRITICAL integer
---@field CA_BCONS_NOT_CRITICAL integer
---@field AUTHORITY_KEY_IDENTIFIER_CRITICAL integer
---@field SUBJECT_KEY_IDENTIFIER_CRITICAL integer
---@field CA_CERT_MISSING_KEY_USAGE integer
---@field EXTENSIONS_REQUIRE_VERSION_3 integer
---@field EC_KEY_EXPLICIT_PARAMS integer

---A certificate. A setter changes this object only, and `sign` must follow it.
---@class openssl.x509: openssl.Object
local x509_object = {}

---The certificate as PEM or DER.
---@param format? "pem"|"der" default "pem"
---@param notext? boolean `false` puts a readable description before the PEM
---@return string? data
---@return string? message
function x509_object:export(format, notext) end

---The certificate's facts as plain Lua data. Fails if one of them is damaged or given twice. Nothing is verified.
---@return openssl.x509_details? details
---@return string? message
function x509_object:details() end

---The fields `version`, `serialNumber`, `subject`, `issuer`, `hash`, `notBefore`, `notAfter`, `alias`, `ca`,
---`purposes`, `extensions`, `sig` and `sig_alg`.
---@param as_authority? boolean how to judge `purposes`; default: by `ca`
---@return table
function x509_object:parse(as_authority) end

---Gives or sets the subject's public key.
---@param key? openssl.evp_pkey
---@return openssl.evp_pkey? key `true` after setting
---@return string? message
function x509_object:pubkey(key) end

---The 2014 manual's name for `pubkey`.
---@deprecated Use `openssl.x509:pubkey`.
---@return openssl.evp_pkey? key
---@return string? message
function x509_object:get_public() end

---Gives or sets the subject.
---@param name? openssl.x509_name|table|string
---@return openssl.x509_name|true
function x509_object:subject(name) end

---Gives or sets the issuer.
---@param name? openssl.x509_name|table|string
---@return openssl.x509_name|true
function x509_object:issuer(name) end

---Gives or sets the version, where 2 means X.509 v3.
---@param version? integer
---@return integer|true
function x509_object:version(version) end

---Gives the serial in hex, as an `asn1_integer` (`true`) or as a `bn` (`false`). Any other value sets it.
---@param serial? boolean|integer|string|openssl.bn|openssl.asn1_integer a string is decimal, or hex after `X`
---@return string|openssl.asn1_integer|openssl.bn|true
function x509_object:serial(serial) end

---Gives or sets the start of validity.
---@param time? integer|string|openssl.asn1_time
---@return openssl.asn1_time|true
function x509_object:notbefore(time) end

---Gives or sets the end of validity.
---@param time? integer|string|openssl.asn1_time
---@return openssl.asn1_time|true
function x509_object:notafter(time) end

---Whether `time` lies within the validity. With two times, sets the validity.
---@param time? integer|string|openssl.asn1_time default: now
---@param not_after? integer|string|openssl.asn1_time
---@return boolean valid
---@return openssl.asn1_time? not_before
---@return openssl.asn1_time? not_after
function x509_object:validat(time, not_after) end

---Gives the extensions, or `nil` if there are none; or replaces them all.
---@param extensions? table|string
---@return openssl.x509_extension[]|true|nil
function x509_object:extensions(extensions) end

---Sets the issuer and signs. For a key held elsewhere, `sign()` gives the bytes to sign and
---`sign(signature, algorithm)` attaches the result; it verifies only if the last signing used that algorithm.
---@param key? openssl.evp_pkey|string
---@param issuer? openssl.x509|openssl.x509_name|openssl.asn1_object|string
---@param digest? string|openssl.evp_digest default "sha256"
---@param options? openssl.Sm2Options
---@return true|string|nil result
---@return string? message
function x509_object:sign(key, issuer, digest, options) end

---Checks the signature alone. Without an argument, gives the signed bytes and a table of `sig` and `sig_alg`.
---@param signer? openssl.evp_pkey|openssl.x509
---@param options? openssl.Sm2Options
---@return boolean|string|nil result
---@return string|table|nil detail
function x509_object:verify(signer, options) end

---Whether a chain that is valid now leads to a root in `trust`; no host name is checked. Given a key, whether it
---is the subject's.
---@param trust openssl.x509_store|openssl.certificates|openssl.evp_pkey
---@param untrusted? openssl.certificates
---@param purpose? string|integer such as "sslserver" or "ssl_server"
---@return boolean? trusted
---@return integer|string|nil code of `verify_result`, or why the input could not be read
function x509_object:check(trust, untrusted, purpose) end

---Whether the certificate names `host`.
---@param host string
---@param flags? integer of `check_flag`
---@return boolean? matches
---@return string? name the name that matched, or a message
function x509_object:check_host(host, flags) end

---Whether the certificate names a mailbox.
---@param address string
---@param flags? integer of `check_flag`
---@return boolean? matches
---@return string? message
function x509_object:check_email(address, flags) end

---Whether the certificate names an IP address.
---@param address string
---@param flags? integer of `check_flag`
---@return boolean? matches
---@return string? message
function x509_object:check_ip_asc(address, flags) end

---The fingerprint, in raw bytes.
---@param digest? string|openssl.evp_digest default "sha256"
---@return string? hash
---@return string? message
function x509_object:digest(digest) end

---The hash of the public key's bits, in raw bytes. With "sha1" it is the usual key identifier.
---@param digest? string|openssl.evp_digest default: the one that the key signs with
---@return string? hash
---@return string? message
function x509_object:pubkey_digest(digest) end

---Whether the name, key identifier and key usage of `issuer` fit this certificate. No signature is checked.
---@param issuer openssl.x509
---@return boolean fits
---@return integer code of `verify_result`
function x509_object:names_issuer(issuer) end

---A description for people, also of a certificate that is not signed.
---@param flags? integer OpenSSL's `X509_FLAG_*` and `X509V3_EXT_*` bits
---@return string? text
---@return string? message
function x509_object:toprint(flags) end

---Whether both have the same encoding, as `==` asks.
---@param other openssl.x509
---@return boolean
function x509_object:equal(other) end

---A list of certificates, indexed from 1. `#` gives its length.
---@class openssl.stack_of_x509: openssl.Object
local stack = {}

---Adds at the end.
---@param certificate openssl.x509
---@return openssl.stack_of_x509 self
function stack:push(certificate) end

---Removes the last one.
---@return openssl.x509?
function stack:pop() end

---The one at `index`.
---@param index integer
---@return openssl.x509?
function stack:get(index) end

---Replaces one. The arguments may be in either order.
---@param index integer
---@param certificate openssl.x509
---@return openssl.stack_of_x509 self
function stack:set(index, certificate) end

---Adds before `index`. The arguments may be in either order.
---@param certificate openssl.x509
---@param index integer
---@return openssl.stack_of_x509 self
function stack:insert(certificate, index) end

---Removes the one at `index`.
---@param index integer
---@return openssl.x509
function stack:delete(index) end

---Sorts by the encoding of the subject.
---@return openssl.stack_of_x509 self
function stack:sort() end

---The certificates in an array.
---@return openssl.x509[]
function stack:totable() end

---@class openssl.mod.x509.store
local store = {}

---A store that trusts `certificates`, and nothing else.
---@param certificates? openssl.x509[]|openssl.stack_of_x509
---@param crls? openssl.x509_crl[]
---@return openssl.x509_store
function store.new(certificates, crls) end

---Where this OpenSSL was built to look for the system's roots.
---@return string file
---@return string folder
function store.defaults() end

---The certificates that are trusted.
---@class openssl.x509_store: openssl.Object
local x509_store = {}

---Adds certificates to trust, and CRLs.
---@param ... openssl.x509|openssl.x509_crl|openssl.stack_of_x509|(openssl.x509|openssl.x509_crl)[]
---@return true
function x509_store:add(...) end

---Adds a file of certificates and CRLs and a hashed folder or, given neither, the system's roots.
---@param file? string
---@param folder? string
---@return true? ok
---@return string? message
function x509_store:load(file, folder) end

---Adds a file or a hashed folder.
---@param path string
---@param kind? "file"|"dir" default "file"
---@param format? "pem"|"asn1"|"default" of a folder, default "pem"; "default" adds the system's roots, not `path`
---@return true? ok
---@return string? message
function x509_store:add_lookup(path, kind, format) end

---Limits the intermediates in a chain.
---@param depth integer
---@return true
function x509_store:depth(depth) end

---Turns on OpenSSL's `X509_V_FLAG_*` bits: 4 checks the leaf against CRLs, and 12 the whole chain.
---@param flags integer
---@return true
function x509_store:flags(flags) end

---Sets the purpose to check when a call names none.
---@param purpose string|integer
---@return true
function x509_store:purpose(purpose) end

---Sets the `X509_TRUST_*` number that roots must meet; `true` is 1.
---@param trust boolean|integer
---@return true? ok
---@return string? message
function x509_store:trust(trust) end

---Checks a chain as `x509.verify` does, but demands only what the store and `parameters` ask for: without an
---`auth_level`, weak keys and hashes pass.
---@param cert openssl.x509
---@param intermediates? openssl.x509[]|openssl.stack_of_x509
---@param parameters? openssl.x509_verify_param what is set here displaces the store's setting
---@return openssl.x509[]? chain from `cert` to the root
---@return string? message
---@return integer? depth of the certificate at fault
---@return openssl.x509? culprit
function x509_store:verify(cert, intermediates, parameters) end

---Lets go of the certificates now.
---@return true
function x509_store:close() end

---@class openssl.mod.x509.verify_param
local verify_param = {}

---Settings for `store:verify`, with none set.
---@return openssl.x509_verify_param
function verify_param.new() end

---What a chain must meet, as OpenSSL's `X509_VERIFY_PARAM` has it. New programs give options to `x509.verify`.
---@class openssl.x509_verify_param: openssl.Object
local x509_verify_param = {}

---Sets the only DNS name that will do or, given none, drops the check. A leading dot means any name below.
---@param name? string
---@return true? ok
---@return string? message
function x509_verify_param:set_host(name) end

---Adds another DNS name that will do.
---@param name string
---@return true? ok
---@return string? message
function x509_verify_param:add_host(name) end

---Sets an e-mail address that the certificate must have.
---@param address string
---@return true? ok
---@return string? message
function x509_verify_param:set_email(address) end

---Sets an IP address that the certificate must have.
---@param address string
---@return true? ok
---@return string? message
function x509_verify_param:set_ip(address) end

---Sets what the certificate must be fit for.
---@param purpose string|integer
---@return true
function x509_verify_param:set_purpose(purpose) end

---Sets when the chain must be valid.
---@param time integer seconds since 1970
---@return true
function x509_verify_param:set_time(time) end

---Gives or sets the most intermediates that a chain may have; -1 is "not set".
---@param depth? integer
---@return integer|true
function x509_verify_param:depth(depth) end

---Gives or sets OpenSSL's security level for the chain's keys and hashes; -1 is "not set".
---@param level? integer
---@return integer|true
function x509_verify_param:auth_level(level) end

---Takes what is not set here from other settings, or from a preset of OpenSSL's such as "ssl_server".
---@param source openssl.x509_verify_param|string
---@return true
function x509_verify_param:inherit(source) end
