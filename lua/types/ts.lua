---@meta

---@class (partial) openssl
---@field ts openssl.mod.ts

---@class openssl.mod.ts
---@field STATUS_GRANTED integer
---@field STATUS_GRANTED_WITH_MODS integer
---@field STATUS_REJECTION integer
---@field STATUS_WAITING integer
---@field STATUS_REVOCATION_WARNIN integer
---@field STATUS_REVOCATION_NOTIFICATION integer
---@field INFO_BAD_ALG integer
---@field INFO_BAD_REQUEST integer
---@field INFO_BAD_DATA_FORMA integer
---@field INFO_TIME_NOT_AVAILABL integer
---@field INFO_UNACCEPTED_POLICY integer
---@field INFO_UNACCEPTED_EXTENSION integer
---@field INFO_ADD_INFO_NOT_AVAILABL integer
---@field INFO_SYSTEM_FAILUR integer
---@field VFY_SIGNATURE integer
---@field VFY_VERSION integer
---@field VFY_POLICY integer
---@field VFY_IMPRINT integer
---@field VFY_DATA integer
---@field VFY_NONCE integer
---@field VFY_SIGNER integer
---@field VFY_TSA_NAME integer
---@field VFY_ALL_IMPRINT integer
---@field VFY_ALL_DATA integer
local ts = {}

---An empty request. The manual's form takes a binary hash, and the options `version`, `policy`, `nonce` and `cert_req`.
---@param version? integer default 1
---@return openssl.ts_req
---@overload fun(hash: string, alg: openssl.Digest, options?: table): openssl.ts_req
function ts.req_new(version) end

---Reads a request.
---@param input string|openssl.bio
---@return openssl.ts_req? request
---@return string? message
function ts.req_read(input) end

---The 2014 manual's name for `req_read`.
---@deprecated Use `openssl.ts.req_read`.
---@param input string|openssl.bio
---@return openssl.ts_req? request
---@return string? message
function ts.req_d2i(input) end

---Reads a response. A bare token gives a response that grants it.
---@param input string|openssl.bio
---@return openssl.ts_resp? response
---@return string? message
function ts.resp_read(input) end

---As `resp_read`, but the response's `tst_info` gives a table.
---@deprecated Use `openssl.ts.resp_read`. Its response's `tst_info` gives an object.
---@param input string|openssl.bio
---@return openssl.ts_resp? response
---@return string? message
function ts.resp_d2i(input) end

---An authority. The guide lists the options of the manual's form.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param policy integer|string|openssl.asn1_object
---@return openssl.ts_resp_ctx? authority
---@return string? message
---@overload fun(cert: any, key: any, chain: any, policy: string, options?: table, serial?: function): any, string?
function ts.resp_ctx_new(cert, key, policy) end

---A verifier that expects an answer to a request, a hash (`digest`) or data (`source`).
---@param expected? openssl.ts_req|string|{ digest?: string, source?: string|openssl.bio }
---@param trust? openssl.x509_store|openssl.x509|openssl.x509[]|string
---@param untrusted? openssl.x509|openssl.x509[]|string certificates that the token leaves out
---@return openssl.ts_verify_ctx? verifier
---@return string? message
function ts.verify_ctx_new(expected, trust, untrusted) end

---Pairs a hash with its algorithm.
---@param hash string in binary
---@param alg openssl.Digest
---@return openssl.ts_msg_imprint
function ts.ts_msg_imprint_new(hash, alg) end

---Reads an imprint.
---@param der string
---@return openssl.ts_msg_imprint? imprint
---@return string? message
function ts.ts_msg_imprint_read(der) end

---An accuracy.
---@param seconds integer
---@param millis? integer up to 999
---@param micros? integer up to 999
---@return openssl.ts_accuracy
function ts.ts_accuracy_new(seconds, millis, micros) end

---Reads an accuracy.
---@param der string
---@return openssl.ts_accuracy? accuracy
---@return string? message
function ts.ts_accuracy_read(der) end

---A request for a timestamp. A method that gets a field sets it when given a value, and then returns true.
---@class openssl.ts_req: openssl.Object
local ts_req = {}

---Adds an extension.
---@param extension openssl.x509_extension
---@param position? integer from 0, and by default the end
---@return boolean
function ts_req:add_ext(extension, position) end

---Whether the token is to include the signer's certificate.
---@param wanted? boolean
---@return boolean
function ts_req:cert_req(wanted) end

---A copy.
---@return openssl.ts_req? copy
---@return string? message
function ts_req:dup() end

---Fails without an imprint.
---@return string? der
---@return string? message
function ts_req:export() end

---The 2014 manual's name for `export`.
---@deprecated Use `openssl.ts_req:export`.
---@return string? der
---@return string? message
function ts_req:i2d() end

---`version`, `cert_req`, `policy_id`, `nonce`, `extensions`, and `msg_imprint` with `hashed_msg` and `hash_algo`.
---@return table
function ts_req:info() end

---As `info`, with the hash under `msg_imprint.content`.
---@return table
function ts_req:parse() end

---The hash to stamp.
---@param imprint? openssl.ts_msg_imprint
---@return openssl.ts_msg_imprint|boolean|nil
function ts_req:msg_imprint(imprint) end

---The number that the token must repeat.
---@param nonce? openssl.Number
---@return openssl.bn|boolean|nil
function ts_req:nonce(nonce) end

---The policy that is asked for.
---@param policy? integer|string|openssl.asn1_object
---@return openssl.asn1_object|boolean|nil
function ts_req:policy_id(policy) end

---A verifier for answers to this request.
---@return openssl.ts_verify_ctx? verifier
---@return string? message
function ts_req:to_verify_ctx() end

---The protocol's version.
---@param version? integer
---@return integer|boolean
function ts_req:version(version) end

---An authority's answer. Nothing in it is verified by reading it.
---@class openssl.ts_resp: openssl.Object
local ts_resp = {}

---A copy.
---@return openssl.ts_resp
function ts_resp:dup() end

---Encodes the response.
---@return string der
function ts_resp:export() end

---The 2014 manual's name for `export`.
---@deprecated Use `openssl.ts_resp:export`.
---@return string der
function ts_resp:i2d() end

---`status_info`, `token` and `tst_info`, in the manual's shape.
---@return table
function ts_resp:parse() end

---`status` (a bn), `failure_info`, and the authority's texts as the array part.
---@return table
function ts_resp:status_info() end

---The signed token, if one was granted.
---@return openssl.pkcs7?
function ts_resp:token() end

---What the token states: a table if the response came from `resp_d2i` or the manual's `resp_ctx_new`.
---@return openssl.ts_tst_info|table|nil
function ts_resp:tst_info() end

---What a token states.
---@class openssl.ts_tst_info: openssl.Object
local ts_tst_info = {}

---Gets the accuracy, or sets it in this copy alone.
---@param accuracy? openssl.ts_accuracy
---@return openssl.ts_accuracy|boolean|nil
function ts_tst_info:accuracy(accuracy) end

---The extensions, if there are any.
---@return openssl.x509_extension[]?
function ts_tst_info:extensions() end

---The hash that was stamped.
---@return openssl.ts_msg_imprint
function ts_tst_info:msg_imprint() end

---The request's nonce.
---@return openssl.bn?
function ts_tst_info:nonce() end

---Whether times alone order this authority's tokens.
---@return boolean
function ts_tst_info:ordering() end

---The policy.
---@return openssl.asn1_object
function ts_tst_info:policy_id() end

---The serial number.
---@return openssl.bn
function ts_tst_info:serial() end

---When the token was made.
---@return openssl.asn1_time
function ts_tst_info:time() end

---The authority's name, as a general name.
---@return table?
function ts_tst_info:tsa() end

---The protocol's version.
---@return integer
function ts_tst_info:version() end

---A timestamp authority.
---@class openssl.ts_resp_ctx: openssl.Object
local ts_resp_ctx = {}

---Answers a request. One that cannot be granted gets a response that says why.
---@param request openssl.ts_req|string|openssl.bio
---@return openssl.ts_resp? response
---@return string? message
function ts_resp_ctx:sign(request) end

---Another name for `sign`.
---@param request openssl.ts_req|string|openssl.bio
---@return openssl.ts_resp? response
---@return string? message
function ts_resp_ctx:create_response(request) end

---Sets the accuracy that tokens state.
---@param seconds integer
---@param millis? integer
---@param micros? integer
---@return boolean
function ts_resp_ctx:accuracy(seconds, millis, micros) end

---1 names the signer in tokens, 2 claims ordering, and 4 binds the chain to the signature.
---@param flags integer
---@return boolean
function ts_resp_ctx:add_flags(flags) end

---Sets the chain that goes with the signer's certificate.
---@param certs openssl.x509|openssl.x509[]|string
---@return boolean
function ts_resp_ctx:certs(certs) end

---Sets the digits after the second.
---@param digits integer kept within 0 to 6
---@return boolean
function ts_resp_ctx:clock_precision_digits(digits) end

---Sets the policy for requests that name none.
---@param policy integer|string|openssl.asn1_object
---@return boolean
function ts_resp_ctx:default_policy(policy) end

---Adds digests that requests may use.
---@param algs openssl.Digest|openssl.Digest[]
---@return boolean
function ts_resp_ctx:md(algs) end

---Adds policies that requests may name.
---@param ... integer|string|openssl.asn1_object|table
---@return boolean
function ts_resp_ctx:policies(...) end

---Within a callback, the request that is being answered.
---@return openssl.ts_req?
function ts_resp_ctx:request() end

---Replaces the default serial numbers.
---@param callback fun(argument: any): openssl.Number
---@param argument? any
function ts_resp_ctx:set_serial_cb(callback, argument) end

---Replaces the clock. The callback gives Unix seconds and microseconds, or nil to reject the request.
---@param callback fun(argument: any): integer?, integer?
---@param argument? any
function ts_resp_ctx:set_time_cb(callback, argument) end

---Replaces the signer.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@return true? ok
---@return string? message
function ts_resp_ctx:signer(cert, key) end

---What the latest response states, if it was granted.
---@return openssl.ts_tst_info?
function ts_resp_ctx:tst_info() end

---Checks the signature of a token, and everything that it was given to expect.
---@class openssl.ts_verify_ctx: openssl.Object
local ts_verify_ctx = {}

---Checks a response or a token.
---@param subject openssl.ts_resp|openssl.pkcs7|openssl.cms|string|openssl.bio
---@return boolean verified
---@return string? message
function ts_verify_ctx:verify(subject) end

---The 2014 manual's name for `verify`.
---@deprecated Use `openssl.ts_verify_ctx:verify`.
---@param response openssl.ts_resp
---@return boolean verified
---@return string? message
function ts_verify_ctx:verify_response(response) end

---The 2014 manual's name for `verify`.
---@deprecated Use `openssl.ts_verify_ctx:verify`.
---@param token openssl.pkcs7
---@return boolean verified
---@return string? message
function ts_verify_ctx:verify_token(token) end

---Expects a token for this data.
---@param data string|openssl.bio
---@return boolean
function ts_verify_ctx:data(data) end

---Expects a token for this hash.
---@param hash string in binary
---@return boolean
function ts_verify_ctx:imprint(hash) end

---Sets the trusted roots.
---@param trust openssl.x509_store|openssl.x509|openssl.x509[]|string
---@return boolean
function ts_verify_ctx:store(trust) end

---Replaces the checks with a sum of `VFY_` constants, or adds to them.
---@param flags integer
---@param add? boolean
---@return integer flags now in force
function ts_verify_ctx:flags(flags, add) end

---A hash and its algorithm.
---@class openssl.ts_msg_imprint: openssl.Object
local ts_msg_imprint = {}

---The algorithm.
---@return openssl.x509_algor
function ts_msg_imprint:algo() end

---A copy.
---@return openssl.ts_msg_imprint
function ts_msg_imprint:dup() end

---Encodes the imprint.
---@return string der
function ts_msg_imprint:export() end

---The hash.
---@return openssl.asn1_string
function ts_msg_imprint:msg() end

---`msg` and `algo`.
---@return table
function ts_msg_imprint:totable() end

---How far a stated time may be from the true one.
---@class openssl.ts_accuracy: openssl.Object
local ts_accuracy = {}

---A copy.
---@return openssl.ts_accuracy
function ts_accuracy:dup() end

---Encodes the accuracy.
---@return string der
function ts_accuracy:export() end

---Gets or sets the seconds.
---@param amount? integer
---@return integer|boolean
function ts_accuracy:seconds(amount) end

---Gets or sets the milliseconds.
---@param amount? integer
---@return integer|boolean
function ts_accuracy:millis(amount) end

---Gets or sets the microseconds.
---@param amount? integer
---@return integer|boolean
function ts_accuracy:micros(amount) end

---`seconds`, `millis` and `micros`.
---@return table
function ts_accuracy:totable() end
