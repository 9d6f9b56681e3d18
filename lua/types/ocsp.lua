---@meta

---@class (partial) openssl
---@field ocsp openssl.mod.ocsp

---@class openssl.OcspVerifyOptions
---@field response openssl.ocsp_response|string|openssl.bio
---@field cert openssl.x509
---@field issuer openssl.x509 trusted as it stands, so verify its chain first
---@field request? openssl.ocsp_request|string|openssl.bio the response must repeat its nonce
---@field responder? openssl.x509 trusted to answer, besides the issuer and its delegates
---@field time? integer|string|openssl.asn1_time default: now
---@field leeway? integer seconds by which clocks may differ (default 300)
---@field max_age? integer seconds since `thisUpdate` (default: until `nextUpdate`, or a day without one)

---@class openssl.mod.ocsp
---@field GOOD integer
---@field REVOKED integer
---@field UNKNOWN integer
---@field NOSTATUS integer
---@field UNSPECIFIED integer
---@field KEYCOMPROMISE integer
---@field CACOMPROMISE integer
---@field AFFILIATIONCHANGED integer
---@field SUPERSEDED integer
---@field CESSATIONOFOPERATION integer
---@field CERTIFICATEHOLD integer
---@field REMOVEFROMCRL integer
---@field RESPONSE_STATUS_SUCCESSFUL integer
---@field RESPONSE_STATUS_MALFORMEDREQUEST integer
---@field RESPONSE_STATUS_INTERNALERROR integer
---@field RESPONSE_STATUS_TRYLATER integer
---@field RESPONSE_STATUS_SIGREQUIRED integer
---@field RESPONSE_STATUS_UNAUTHORIZED integer
---@field invalidity_date integer
---@field hold_instruction_code integer
local ocsp = {}

---True only if an authentic, current response says that the certificate is good.
---@param options openssl.OcspVerifyOptions
---@return boolean good
---@return string? message
---@return integer? code `REVOKED` or `UNKNOWN` if such a response says that instead
function ocsp.verify(options) end

---Names a certificate.
---@param subject openssl.x509|openssl.Number the certificate or its serial number
---@param issuer openssl.x509
---@param alg? openssl.Digest default SHA-256
---@return openssl.ocsp_certid
function ocsp.certid_new(subject, issuer, alg) end

---An empty request.
---@param nonce? string default: 16 random bytes
---@return openssl.ocsp_request
function ocsp.request_new(nonce) end

---Reads a request.
---@param input string|openssl.bio
---@param pem? boolean ignored, since the format is detected
---@return openssl.ocsp_request? request
---@return string? message
function ocsp.request_read(input, pem) end

---Reads a response, without verifying it.
---@param input string|openssl.bio
---@param pem? boolean ignored, since the format is detected
---@return openssl.ocsp_response? response
---@return string? message
function ocsp.response_read(input, pem) end

---Starts the signed part of a response.
---@return openssl.ocsp_basicresp
function ocsp.basicresp_new() end

---The name of a certificate.
---@class openssl.ocsp_certid: openssl.Object
local ocsp_certid = {}

---`hashAlgorithm`, `issuerNameHash`, `issuerKeyHash` and `serialNumber`.
---@return table
function ocsp_certid:info() end

---An entry of a request. It has no methods.
---@class openssl.ocsp_onereq: openssl.Object

---A request. Once signed, it cannot be changed.
---@class openssl.ocsp_request: openssl.Object
local ocsp_request = {}

---Asks about a certificate.
---@param id openssl.ocsp_certid
---@return openssl.ocsp_onereq? entry
---@return string? message
function ocsp_request:add(id) end

---Adds an extension.
---@param extension openssl.x509_extension
---@param position? integer from 0, and by default the end
---@return true? ok
---@return string? message
function ocsp_request:add_ext(extension, position) end

---Encodes the request.
---@param pem? boolean instead of DER
---@return string
function ocsp_request:export(pem) end

---Whether there is a signature, valid or not.
---@return boolean
function ocsp_request:is_signed() end

---`requestList`, an array of `ocsp_certid`, and `extensions`.
---@return table
function ocsp_request:parse() end

---Signs the request.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param others? openssl.x509|openssl.x509[]|string without it, no certificate is included
---@param flags? integer
---@param alg? openssl.Digest default: the key's
---@return true? ok
---@return string? message
function ocsp_request:sign(cert, key, others, flags, alg) end

---A response.
---@class openssl.ocsp_response: openssl.Object
local ocsp_response = {}

---Encodes the response.
---@param pem? boolean instead of DER
---@return string
function ocsp_response:export(pem) end

---`status`, `status_str` and, on success, `basic`.
---@return table? fields
---@return string? message
function ocsp_response:parse() end

---A description for people, as `openssl ocsp -resp_text` prints it.
---@return string? text
---@return string? message
function ocsp_response:text() end

---The signed part of a response.
---@class openssl.ocsp_basicresp: openssl.Object
local ocsp_basicresp = {}

---States the status of a certificate.
---@param id openssl.ocsp_certid
---@param status integer `GOOD`, `REVOKED` or `UNKNOWN`
---@param reason? integer default `NOSTATUS`
---@param revoked? integer|string|openssl.asn1_time required with `REVOKED`
---@param this_update? integer|string|openssl.asn1_time default: now
---@param next_update? integer|string|openssl.asn1_time default: a day later
---@return openssl.ocsp_singleresp
function ocsp_basicresp:add(id, status, reason, revoked, this_update, next_update) end

---Adds an extension.
---@param extension openssl.x509_extension
---@param position? integer from 0, and by default the end
---@return boolean
function ocsp_basicresp:add_ext(extension, position) end

---Repeats the request's nonce, if it has one, in the place of any earlier one.
---@param request openssl.ocsp_request
---@return boolean
function ocsp_basicresp:copy_nonce(request) end

---The entries, `extensions` and, if signed, `producedAt`, `name` or `id`, `certs`, `signer`, `sig_alg` and `sig`.
---@return table
function ocsp_basicresp:info() end

---Checks the signature, the signer's chain, and that the signer may speak for the issuer. It reads no status and no
---time: use `ocsp.verify` to learn whether a certificate is revoked.
---@param certs? openssl.x509[]|openssl.stack_of_x509 where else to look for the signer and its issuers
---@param trust? openssl.x509_store without one, nothing is trusted
---@param flags? integer OpenSSL's `OCSP_*` bits, which leave checks out
---@return boolean ok
---@return string? message
function ocsp_basicresp:verify_signer(certs, trust, flags) end

---Wraps it in a response. Success needs a signature over the present content.
---@param status? integer default `RESPONSE_STATUS_SUCCESSFUL`
---@return openssl.ocsp_response? response
---@return string? message
function ocsp_basicresp:response(status) end

---Signs, in place of any earlier signature.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param alg? openssl.Digest default: the key's
---@param others? openssl.x509|openssl.x509[]|string
---@param flags? integer 1 leaves certificates out, and 0x400 names the signer by its key
---@return true? ok
---@return string? message
function ocsp_basicresp:sign(cert, key, alg, others, flags) end

---What a response says of one certificate.
---@class openssl.ocsp_singleresp: openssl.Object
local ocsp_singleresp = {}

---Adds an extension.
---@param extension openssl.x509_extension
---@param position? integer from 0, and by default the end
---@return boolean
function ocsp_singleresp:add_ext(extension, position) end

---`id`, `status`, `status_str`, `reason`, `reason_str`, `revokeTime`, `thisUpdate`, `nextUpdate` and `extensions`.
---@return table
function ocsp_singleresp:info() end
