---@meta

---A sum of the module's constants, the name of one in any case, or an array of either.
---@alias openssl.Pkcs7Flags integer|string|(integer|string)[]

---@class (partial) openssl
---@field pkcs7 openssl.mod.pkcs7

---@class openssl.mod.pkcs7
---@field BINARY integer leave line ends alone, even with `TEXT` or `CRLFEOL`
---@field CRLFEOL integer turn the content's line ends into CRLF, and write mail with CRLF
---@field DETACHED integer leave the content out; `verify` gives true in its place
---@field NOATTR integer sign the content itself, with no attributes
---@field NOCERTS integer include no certificates
---@field NOCHAIN integer do not build chains from the message's certificates
---@field NOCRL integer ignore the message's CRLs
---@field NOINTERN integer look for signers only among the certificates given
---@field NOOLDMIMETYPE integer write `application/pkcs7-*` instead of `application/x-pkcs7-*`
---@field NOSIGS integer do not check the signatures
---@field NOSMIMECAP integer leave out the list of supported ciphers
---@field NOVERIFY integer do not check the signers' certificates
---@field PARTIAL integer leave the content to `final`
---@field REUSE_DIGEST integer no effect
---@field STREAM integer the same as `PARTIAL`
---@field TEXT integer add a `text/plain` header and CRLF line ends, or remove that header
local pkcs7 = {}

---Reads a message in any format.
---@param input string|openssl.bio
---@param format? "auto"|"der"|"pem"|"smime" the input decides, whichever is named
---@return openssl.pkcs7? pkcs7
---@return string? content the signed part of multipart mail, or the message of a failure
---@return integer? code
function pkcs7.read(input, format) end

---Signs `content`. The last two arguments may come in either order.
---@param content string|openssl.bio
---@param cert openssl.x509|openssl.x509[]|openssl.stack_of_x509
---@param key openssl.evp_pkey|openssl.evp_pkey[] one for each certificate
---@param others? openssl.x509[]|openssl.stack_of_x509 further certificates to include
---@param flags? openssl.Pkcs7Flags
---@return openssl.pkcs7? pkcs7
---@return string? message
---@return integer? code
function pkcs7.sign(content, cert, key, others, flags) end

---Checks every signature, and the chain of every signer.
---@param message openssl.pkcs7
---@param signers? openssl.x509[]|openssl.stack_of_x509 looked at before those in the message
---@param trust? openssl.x509_store|openssl.x509[]|openssl.stack_of_x509 without it, nobody is trusted
---@param content? string|openssl.bio for a detached signature
---@param flags? openssl.Pkcs7Flags
---@return string|true|nil content true with `DETACHED`
---@return openssl.stack_of_x509|string signers or the message of a failure
---@return integer? code
function pkcs7.verify(message, signers, trust, content, flags) end

---Encrypts `content` to RSA keys.
---@param content string|openssl.bio
---@param recipients openssl.x509[]|openssl.stack_of_x509
---@param cipher? openssl.Cipher default "aes-128-cbc"
---@param flags? openssl.Pkcs7Flags
---@return openssl.pkcs7? pkcs7
---@return string? message
---@return integer? code
function pkcs7.encrypt(content, recipients, cipher, flags) end

---Decrypts as one of the recipients.
---@param enveloped openssl.pkcs7
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param flags? openssl.Pkcs7Flags
---@return string? content
---@return string? message
---@return integer? code
function pkcs7.decrypt(enveloped, cert, key, flags) end

---A message that only carries certificates and CRLs, as in a `.p7b` file.
---@param certs openssl.x509[]|openssl.stack_of_x509
---@param crls? openssl.x509_crl[]
---@return openssl.pkcs7? pkcs7
---@return string? message
---@return integer? code
function pkcs7.create(certs, crls) end

---An empty message, for `final` or `set_content` to fill.
---@param kind? "signed"|"digest" default "signed"
---@param content_kind? "data"|"signed"|"enveloped"|"signedAndEnveloped"|"digest"|"encrypted" default "data"
---@return openssl.pkcs7? pkcs7
---@return string? message
---@return integer? code
function pkcs7.new(kind, content_kind) end

---@class openssl.Pkcs7Signer
---@field version integer
---@field issuer openssl.x509_name
---@field serial openssl.asn1_integer
---@field digest_alg openssl.x509_algor
---@field digest_enc_alg openssl.x509_algor the signature algorithm
---@field enc_digest openssl.asn1_string the signature
---@field auth_attr? openssl.x509_attribute[] signed attributes
---@field unauth_attr? openssl.x509_attribute[] attributes that anyone can change

---Which fields are there depends on `type`.
---@class openssl.Pkcs7Fields
---@field type string such as "pkcs7-signedData"
---@field version? integer
---@field detached? boolean
---@field md_algs? openssl.x509_algor[]
---@field signer_info? openssl.Pkcs7Signer[]
---@field contents? openssl.pkcs7 what a signed message holds
---@field certs? openssl.x509[]
---@field crls? openssl.x509_crl[]
---@field data? openssl.asn1_string
---@field digest? openssl.asn1_string

---A PKCS#7 message.
---@class openssl.pkcs7: openssl.Object
local object = {}

---As `pkcs7.verify`. The 2014 manual's `(flags, signers, trust, others, content)` works too.
---@param signers? openssl.x509[]|openssl.stack_of_x509 looked at before those in the message
---@param trust? openssl.x509_store|openssl.x509[]|openssl.stack_of_x509 without it, nobody is trusted
---@param content? string|openssl.bio for a detached signature
---@param flags? openssl.Pkcs7Flags
---@return string|true|nil content true with `DETACHED`
---@return openssl.stack_of_x509|string signers or the message of a failure
---@return integer? code
function object:verify(signers, trust, content, flags) end

---As `pkcs7.decrypt`.
---@param cert openssl.x509
---@param key openssl.evp_pkey
---@param flags? openssl.Pkcs7Flags
---@return string? content
---@return string? message
---@return integer? code
function object:decrypt(cert, key, flags) end

---Encodes the message.
---@param format? "pem"|"der"|"smime"|boolean default "pem"; true is PEM and false is DER
---@param content? string|openssl.bio makes multipart mail of a detached signature
---@param flags? openssl.Pkcs7Flags `TEXT` and `CRLFEOL` as given to `sign`, and `NOOLDMIMETYPE`
---@return string? encoded
---@return string? message
---@return integer? code
function object:export(format, content, flags) end

---Copies of the fields. Nothing is verified.
---@return openssl.Pkcs7Fields? fields
---@return string? message
---@return integer? code
function object:parse() end

---The names of the type.
---@return string short
---@return string long
function object:type() end

---Includes certificates and CRLs in a signed message.
---@param ... openssl.x509|openssl.x509_crl
---@return true? ok
---@return string? message
---@return integer? code
function object:add(...) end

---Puts a copy of `content` into a signed or digested message.
---@param content openssl.pkcs7
---@return true? ok
---@return string? message
---@return integer? code
function object:set_content(content) end

---Chooses the digest of an unfinished message.
---@param alg openssl.Digest
---@return true? ok
---@return string? message
---@return integer? code
function object:set_digest(alg) end

---Gives a message from `new`, or one made with `PARTIAL`, its content. It works once.
---@param content string|openssl.bio
---@param flags? openssl.Pkcs7Flags
---@return true? ok
---@return string? message
---@return integer? code
function object:final(content, flags) end
