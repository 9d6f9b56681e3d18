---@meta
-- luacheck: no max comment line length

---A number from `cms.flags`, a name there, or an array of either.
---@alias openssl.CmsFlags integer|string|(integer|string)[]

---An array or a stack of certificates, or one.
---@alias openssl.CmsCertificates openssl.x509|table|userdata

---What a message says of itself. Algorithms and content types have OpenSSL's long names, or dotted numbers.
---@class openssl.cms_details
---@field type "signed"|"enveloped"|"auth_enveloped"|"encrypted"|"digested"|"compressed"|"authenticated"|"data"|"other"
---@field content_type string of the content: "pkcs7-data" for plain bytes. For "other", the message's own type
---@field detached boolean whether the content is left out
---@field signers openssl.cms_signer_details[]
---@field recipients openssl.cms_recipient_details[]
---@field cipher? string what encrypts the content
---@field certificates openssl.x509_details[] the X.509 certificates that the message carries

---A certificate is named by `issuer` and `serial`, or by `key_id`.
---@class openssl.cms_identifier
---@field issuer? string in RFC 2253's form
---@field serial? string in hex
---@field key_id? string in hex: a certificate's `subject_key_id`, or the name of a shared key

---@class openssl.cms_signer_details: openssl.cms_identifier
---@field digest string
---@field signature_algorithm string
---@field signing_time? integer Unix seconds, by the signer's own word

---@class openssl.cms_recipient_details: openssl.cms_identifier
---@field type "key_transport"|"key_agreement"|"shared_key"|"password"|"other"
---@field algorithm string what protects the content's key

---@class (partial) openssl
---@field cms openssl.mod.cms

---@class openssl.mod.cms
---@field flags openssl.mod.cms.flags
---@field compression string[] the algorithms that `compress` has: "zlib"
local cms = {}

---@class openssl.mod.cms.flags
---@field text integer add a `text/plain` header, or check and remove it
---@field binary integer leave line ends as they are
---@field detached integer leave the content out (refused in encryption); in `export`, write `multipart/signed`
---@field nodetached integer the default
---@field partial integer the content comes later, in `final`
---@field stream integer the content comes later, in `export`
---@field nocerts integer leave the signer's certificate out
---@field noattr integer sign no attributes
---@field nosmimecap integer leave the list of ciphers out
---@field use_keyid integer name certificates by their key identifiers
---@field nointern integer look for signers only among the given certificates
---@field noverify integer do not check the signers' certificates
---@field no_signer_cert_verify integer the same as `noverify`
---@field no_content_verify integer do not check the content
---@field no_attr_verify integer do not check the signature over the attributes
---@field nosigs integer both of the above
---@field nocrl integer ignore the CRLs in the message
---@field crlfeol integer end the lines of S/MIME headers with CRLF
---@field nooldmimetype integer write `application/x-pkcs7-*`, as OpenSSL does despite the name
---@field debug_decrypt integer report a damaged RSA block, which helps Bleichenbacher's attack
---@field reuse_digest integer no effect: digests are reused where that is needed
---@field key_param integer no effect
---@field nochain integer no effect

---Recipients that have no certificate, or what they decrypt with; and the padding for RSA keys.
---@class openssl.CmsSecrets
---@field key? string an AES key of 16, 24 or 32 bytes
---@field keyid? string its name, which `encrypt` requires
---@field password? string
---@field iterations? integer of PBKDF2, in `encrypt` (default 600000)
---@field padding? "pkcs1"|"oaep" what `encrypt` uses (default "pkcs1"), or all that `decrypt` accepts

---@class openssl.CmsVerifyOptions
---@field certs? openssl.CmsCertificates
---@field store? openssl.x509_store|openssl.CmsCertificates
---@field content? string|openssl.bio
---@field flags? openssl.CmsFlags

---A Lua file in binary mode or a bio, or an object with a file's `read` or `write` method.
---@alias openssl.CmsStream file*|openssl.bio|table

---@class openssl.CmsSigning
---@field content? string the bytes, which stay as they are
---@field input? openssl.CmsStream in place of `content`
---@field cert openssl.x509|string more certificates after the first go into the message too
---@field key openssl.evp_pkey|string
---@field chain? openssl.CmsCertificates|string more certificates to include
---@field detached? boolean leave the content out
---@field digest? openssl.Digest default: the key's usual one, which for RSA and EC is SHA-256
---@field padding? "pkcs1"|"pss" for an RSA key (default "pkcs1")
---@field output? openssl.CmsStream receives the message
---@field format? "der"|"pem"|"smime" of `output` (default "der", which is BER if attached content is streamed)

---@class openssl.CmsVerification
---@field message openssl.cms|string|openssl.CmsStream binary, PEM or S/MIME
---@field trust openssl.x509_store|openssl.CmsCertificates|string the roots
---@field content? string detached content; it must equal any that the message holds
---@field input? openssl.CmsStream in place of `content`
---@field intermediates? openssl.CmsCertificates|string issuers and signers that the message lacks
---@field purpose? string|integer such as "any" (default: the store's, or else "smimesign")
---@field time? integer|false when the chains must be valid (default: the present); false for no check
---@field crls? openssl.x509_crl|string|table they must cover each signer
---@field output? openssl.CmsStream receives the content, which you must discard if the call fails

---@class openssl.CmsEncryption
---@field content? string the bytes, which stay as they are
---@field input? openssl.CmsStream in place of `content`
---@field recipients? openssl.CmsCertificates|string
---@field password? string opens the message too
---@field iterations? integer of PBKDF2 (default 600000)
---@field cipher? openssl.Cipher default "aes-256-gcm"; only GCM authenticates
---@field padding? "oaep"|"pkcs1" for RSA recipients (default "oaep", with SHA-256)
---@field output? openssl.CmsStream receives the message
---@field format? "der"|"pem"|"smime" of `output` (default "der", which is BER with `input`)

---@class openssl.CmsDecryption
---@field message openssl.cms|string|openssl.CmsStream binary, PEM or S/MIME
---@field key? openssl.evp_pkey|string
---@field cert? openssl.x509|string required with `key`
---@field password? string
---@field cipher? openssl.Cipher the only one to accept (default: any)
---@field padding? "oaep"|"pkcs1" all that an RSA key accepts (default: both)
---@field output? openssl.CmsStream receives the content, which you must discard if the call fails

---An empty message, which `add_signers` and `final` make a detached signature of.
---@return openssl.cms
function cms.new() end

---`new` without arguments, `digest_create` with a digest, and else `data`.
---@param content? string|openssl.bio
---@param alg? openssl.Digest
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
---@overload fun(content: string|openssl.bio, flags?: openssl.CmsFlags): openssl.cms?, string?
function cms.create(content, alg, flags) end

---Wraps content without protecting it.
---@param content string|openssl.bio
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
function cms.data(content, flags) end

---Reads DER, PEM or S/MIME.
---@param input string|openssl.bio
---@param format? "auto"|"der"|"pem"|"smime"
---@param output? openssl.bio receives the first part of a `multipart/signed`
---@param flags? openssl.CmsFlags `binary` keeps that part's line ends
---@return openssl.cms? message
---@return openssl.bio|string? content the first part of a `multipart/signed`, or the error
function cms.read(input, format, output, flags) end

---Encodes a message. With `detached` and `content`, a signed one becomes `multipart/signed`.
---Where no content is due, the format may come in its place.
---@param message openssl.cms
---@param content? string|openssl.bio for `detached` and `stream`
---@param flags? openssl.CmsFlags
---@param format? "smime"|"pem"|"der" default "smime"
---@return string? encoded
---@return string? error
---@overload fun(message: openssl.cms, format: "smime"|"pem"|"der"): string?, string?
function cms.export(message, content, flags, format) end

---`export`, to a bio.
---@param message openssl.cms
---@param output openssl.bio
---@param content? string|openssl.bio
---@param flags? openssl.CmsFlags
---@param format? "smime"|"pem"|"der"
---@return true? written
---@return string? error
function cms.write(message, output, content, flags, format) end

---Signs. Prefer the form with one table, which keeps the bytes as they are, and gives true if it wrote to `output`.
---The others use the key's default digest.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param content? string|openssl.bio optional with `partial` or `stream`
---@param certs? openssl.CmsCertificates more certificates to include
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
---@overload fun(options: openssl.CmsSigning): openssl.cms|true|nil, string?
---@overload fun(cert: openssl.x509, key: openssl.evp_pkey, content: string|openssl.bio, flags: openssl.CmsFlags): openssl.cms?, string?
function cms.sign(cert, key, content, certs, flags) end

---Checks every signature, and each signer's chain. Prefer the form with one table, which gives true in place of
---the content if it has `input` or `output`. With a mode name it answers true or false instead.
---@param message openssl.cms
---@param certs? openssl.CmsCertificates signers that the message lacks; trusted if there is no store
---@param store? openssl.x509_store|openssl.CmsCertificates
---@param content? string|openssl.bio detached content
---@param flags? openssl.CmsFlags
---@return string? content
---@return openssl.x509[]|string signers or the error
---@return openssl.x509_attribute[][]|integer attributes each signer's signed attributes, or the error code
---@overload fun(options: openssl.CmsVerification): string|true|nil, openssl.x509[]|string
---@overload fun(message: openssl.cms, options: openssl.CmsVerifyOptions): string?, openssl.x509[]|string, table|integer
---@overload fun(message: openssl.cms, mode: "verify", certs: openssl.CmsCertificates, content?: string|openssl.bio, output?: openssl.bio, flags?: openssl.CmsFlags): boolean, string?
---@overload fun(message: openssl.cms, mode: "digest", content?: string|openssl.bio, output?: openssl.bio, flags?: openssl.CmsFlags): boolean, string?
---@overload fun(receipt: openssl.cms, mode: "receipt", original: openssl.cms, certs?: openssl.CmsCertificates, store?: openssl.x509_store, flags?: openssl.CmsFlags): boolean, string?
function cms.verify(message, certs, store, content, flags) end

---Encrypts to certificates, a key and a password, in any mix. Prefer the form with one table, which keeps the bytes as
---they are, uses GCM and OAEP, and gives true if it wrote to `output`. In the other, the first two arguments may change places.
---@param content string|openssl.bio
---@param certs openssl.CmsCertificates an array may also have the fields of `options`
---@param alg? openssl.Cipher default "aes-128-cbc"; only GCM authenticates
---@param flags? openssl.CmsFlags
---@param options? openssl.CmsSecrets
---@return openssl.cms? message
---@return string? error
---@overload fun(options: openssl.CmsEncryption): openssl.cms|true|nil, string?
function cms.encrypt(content, certs, alg, flags, options) end

---Decrypts with whichever of the given secrets fits. Prefer the form with one table, which gives true if it wrote to
---`output`. In the others, an output bio before `flags` receives the content.
---@param message openssl.cms
---@param key? openssl.evp_pkey
---@param cert? openssl.x509 required with `key`
---@param ciphertext? string|openssl.bio detached content
---@param flags? openssl.CmsFlags
---@param options? openssl.CmsSecrets
---@return string? content
---@return string? error
---@overload fun(options: openssl.CmsDecryption): string|true|nil, string?
---@overload fun(message: openssl.cms, key?: openssl.evp_pkey, cert?: openssl.x509, ciphertext?: string|openssl.bio, output: openssl.bio, flags?: openssl.CmsFlags, options?: openssl.CmsSecrets): true?, string?
function cms.decrypt(message, key, cert, ciphertext, flags, options) end

---Encrypts directly under `key`, without authentication. `key` and `alg` may change places.
---@param content string|openssl.bio
---@param key string
---@param alg? openssl.Cipher default "aes-128-cbc"
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
function cms.EncryptedData_encrypt(content, key, alg, flags) end

---Decrypts an EncryptedData. The format lets about one wrong key in 256 give other bytes.
---@param message openssl.cms
---@param key string
---@param stream? string|openssl.bio detached content; if the message has its own, a bio receives the output
---@param flags? openssl.CmsFlags
---@return string|true? content true if it went to a bio
---@return string? error
function cms.EncryptedData_decrypt(message, key, stream, flags) end

---Wraps content with its hash.
---@param content string|openssl.bio
---@param alg? openssl.Digest default "sha256"
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
function cms.digest_create(content, alg, flags) end

---Gives the content if its hash is right.
---@param message openssl.cms
---@param content? string|openssl.bio detached content
---@param flags? openssl.CmsFlags
---@return string? content
---@return string? error
function cms.digest_verify(message, content, flags) end

---Compresses (RFC 3274).
---@param content string|openssl.bio
---@param alg? "zlib"|"rle" "rle" fails
---@param flags? openssl.CmsFlags
---@return openssl.cms? message
---@return string? error
function cms.compress(content, alg, flags) end

---Inflates. An output bio before `flags` receives the content.
---@param message openssl.cms
---@param compressed? string|openssl.bio detached content
---@param flags? openssl.CmsFlags
---@param options? { max_size: integer } the most bytes to give (default 256 MiB)
---@return string? content
---@return string? error
---@overload fun(message: openssl.cms, compressed?: string|openssl.bio, output: openssl.bio, flags?: openssl.CmsFlags): true?, string?
function cms.uncompress(message, compressed, flags, options) end

---A CMS message.
---@class openssl.cms: openssl.Object
local message = {}

---The content type.
---@return openssl.asn1_object
function message:type() end

---The embedded bytes as they are stored: unchecked, and still encrypted or compressed.
---@return string?
function message:content() end

---The content of a message from `cms.data`.
---@param flags? openssl.CmsFlags
---@return string? content
---@return string? error
function message:data(flags) end

---Gives the message's facts as plain data. None of them has been verified.
---@return openssl.cms_details? details
---@return string? error
function message:details() end

---Tells whether the content is left out, or sets that and gives true.
---@param detached? boolean
---@return boolean?
---@return string? error
function message:detached(detached) end

---Gives the content to a message that was signed here, or begun with `partial` or `stream`.
---@param content string|openssl.bio
---@param flags? openssl.CmsFlags
---@return true?
---@return string? error
function message:final(content, flags) end

---The same as `cms.export`.
---@param content? string|openssl.bio
---@param flags? openssl.CmsFlags
---@param format? "smime"|"pem"|"der"
---@return string? encoded
---@return string? error
---@overload fun(self: openssl.cms, format: "smime"|"pem"|"der"): string?, string?
function message:export(content, flags, format) end

---The same as `cms.digest_verify`.
---@param content? string|openssl.bio
---@param flags? openssl.CmsFlags
---@return string? content
---@return string? error
function message:digest_verify(content, flags) end

---Adds a signature. In a message that was read, an earlier signer must have used the same digest.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param alg? openssl.Digest default "sha256"; "sha512" for EdDSA and ML-DSA; an RSA-PSS key's own
---@param flags? openssl.CmsFlags
---@return openssl.cms? self
---@return string? error
function message:add_signers(cert, key, alg, flags) end

---Those who signed it here, or whom the last verification accepted.
---@return openssl.x509[]?
function message:get_signers() end

---Asks for signed receipts, in a message that was signed here.
---@param to string[] the addresses that receipts go to
---@param from? string[] who is to send one (default: every recipient)
---@param first_tier? boolean without `from`: not those who got it through a mailing list
---@return openssl.cms? self
---@return string? error
function message:add_receipt(to, from, first_tier) end

---Signs the receipt that this message asks for. Verify the message first.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param certs? openssl.CmsCertificates more certificates to include
---@param flags? openssl.CmsFlags
---@return openssl.cms? receipt
---@return string? error
function message:sign_receipt(cert, key, certs, flags) end

---Checks that this is a good receipt for `original`.
---@param original openssl.cms
---@param certs? openssl.CmsCertificates
---@param store? openssl.x509_store|openssl.CmsCertificates
---@param flags? openssl.CmsFlags
---@return boolean
---@return string? error
function message:verify_receipt(original, certs, store, flags) end
