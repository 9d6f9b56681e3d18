---@meta

---What OpenSSL makes of a certificate in the peer's chain.
---@class openssl.ChainFinding
---@field preverify_ok boolean
---@field error integer the `X509_V_ERR_*` number of the latest objection, or 0
---@field error_string string
---@field error_depth integer 0 for the peer's own certificate
---@field current_cert? openssl.x509

---A name, its bits, or an array of those.
---@alias openssl.SslFlags string|integer|(string|integer)[]

---@class (partial) openssl
---@field ssl openssl.mod.ssl

---`none`, `peer`, `fail` and `once` are verify modes. The other numbers are options; those that
---OpenSSL no longer has are 0.
---@class (partial) openssl.mod.ssl
---@field default string the default protocol name
---@field DEFAULT_CIPHER_LIST string
---@field none integer
---@field peer integer
---@field fail integer
---@field once integer
---@field all integer
---@field allow_client_renegotiation integer
---@field allow_no_dhe_kex integer
---@field allow_unsafe_legacy_renegotiation integer
---@field cipher_server_preference integer
---@field cisco_anyconnect integer
---@field cleanse_plaintext integer
---@field cookie_exchange integer
---@field cryptopro_tlsext_bug integer
---@field disable_tlsext_ca_names integer
---@field dont_insert_empty_fragments integer
---@field enable_middlebox_compat integer
---@field ignore_unexpected_eof integer
---@field legacy_server_connect integer
---@field no_anti_replay integer
---@field no_compression integer
---@field no_encrypt_then_mac integer
---@field no_extended_master_secret integer
---@field no_query_mtu integer
---@field no_renegotiation integer
---@field no_session_resumption_on_renegotiation integer
---@field no_sslv3 integer
---@field no_ticket integer
---@field no_tlsv1 integer
---@field no_tlsv1_1 integer
---@field no_tlsv1_2 integer
---@field no_tlsv1_3 integer
---@field prioritize_chacha integer
---@field safari_ecdhe_ecdsa_bug integer
---@field tls_rollback_bug integer
---@field tlsext_padding integer
---@field ephemeral_rsa integer
---@field microsoft_big_sslv3_buffer integer
---@field microsoft_sess_id_bug integer
---@field msie_sslv2_rsa_padding integer
---@field msie_sslv3_rsa_padding integer
---@field netscape_ca_dn_bug integer
---@field netscape_challenge_bug integer
---@field netscape_demo_cipher_change_bug integer
---@field netscape_reuse_cipher_change_bug integer
---@field no_sslv2 integer
---@field pkcs1_check_1 integer
---@field pkcs1_check_2 integer
---@field single_dh_use integer
---@field single_ecdh_use integer
---@field ssleay_080_client_dh_bug integer
---@field sslref2_reuse_cert_type_bug integer
---@field tls_block_padding_bug integer
---@field tls_d5_bug integer
local ssl = {}

---Makes a context that speaks version 1.2 and newer, and verifies nothing.
---@param protocol? string "TLS" (the default), "DTLS" or an older name; it may end in "_client" or "_server"
---@param ciphers? string an OpenSSL cipher list, which may name TLS 1.3 suites too
---@return openssl.ssl_ctx
function ssl.ctx_new(protocol, ciphers) end

---The name of an alert's level.
---@param level integer
---@param long? boolean words instead of an abbreviation
---@return string
function ssl.alert_type(level, long) end

---The name of an alert's description.
---@param description integer
---@param long? boolean words instead of an abbreviation
---@return string
function ssl.alert_desc(description, long) end

---Both names of an alert.
---@param alert integer the level times 256, plus the description
---@param long? boolean words instead of an abbreviation
---@return string level
---@return string description
function ssl.alert_string(alert, long) end

---The settings that connections share.
---@class (partial) openssl.ssl_ctx: openssl.Object
local ssl_ctx = {}

---Sets the key and certificate to present. A context holds one pair for each type of key.
---@param key openssl.evp_pkey
---@param cert openssl.x509|string a certificate, or the path of a chain with the leaf first
---@param chain? openssl.x509[] issuers to send with it
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:use(key, cert, chain) end

---Sets only the key, before or after `conf("Certificate", path)`. The file holds at most 4 MiB.
---@param path string
---@param passphrase? string|fun(): string? a function is called only if the key is encrypted
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:use_key_file(path, passphrase) end

---Whether the key or certificate that was set last has its other half.
---@return boolean matches
---@return string? message
---@return integer? code
function ssl_ctx:check_key() end

---Names `ca` in requests for a client certificate, without trusting it.
---@param ca openssl.x509
---@param chain? openssl.x509[] issuers to send with each certificate that has no chain of its own
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:add(ca, chain) end

---Chooses the group of the key exchange. "dh" alone picks a standard group; "rsa" does nothing.
---@param kind? "dh"|"ecdh"|"rsa"
---@param source? string|openssl.evp_pkey|fun(export: boolean, bits: integer): string? PEM, or for "ecdh" also a name
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:set_tmp(kind, source) end

---Lets an engine supply client certificates.
---@param engine openssl.engine
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:set_engine(engine) end

---Runs an `SSL_CONF` command. An unknown command raises.
---@param name string as in openssl.cnf, or with a dash as on the command line
---@param value? string
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:conf(name, value) end

---Sets modes, or clears them after `false`: "enable_partial_write", "accept_moving_write_buffer",
---"auto_retry", "no_auto_chain" and "release_buffers".
---@param ... boolean|openssl.SslFlags
---@return string ... the modes that are now set
function ssl_ctx:mode(...) end

---Sets options, or clears them after `true`. An unknown name raises.
---@param ... boolean|openssl.SslFlags
---@return string[] options those that are now set
function ssl_ctx:options(...) end

---Gives the bounds on the protocol version, or sets them and gives the context. 0 is the system's bound, if any.
---@param min? integer such as 0x303 for TLS 1.2
---@param max? integer
---@return integer|openssl.ssl_ctx min
---@return integer? max
function ssl_ctx:version(min, max) end

---Gives or sets whether connections close without the close alert.
---@param quiet? boolean|integer
---@return integer? quiet 1 or 0
function ssl_ctx:quiet_shutdown(quiet) end

---Gives the store of trusted certificates, or replaces it. The store is shared, not copied.
---@param store? openssl.x509_store|openssl.x509[]
---@return openssl.x509_store?
function ssl_ctx:cert_store(store) end

---Adds to the store. Without arguments it adds the system's roots.
---@param file? string certificates and CRLs: PEM, DER or .p7b
---@param folder? string as `openssl rehash` prepares it
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:verify_locations(file, folder) end

---Gives the mode and its names, or sets the mode and the callback. A callback refuses with `false`,
---`nil` or 0. Under "none" a refusal is recorded, and the handshake goes on.
---@param mode? openssl.SslFlags "none", or "peer" with "fail" and "once"
---@param ... openssl.SslFlags|fun(finding: openssl.ChainFinding): any further modes, and last the callback
---@return integer? mode
---@return string ... names
function ssl_ctx:verify_mode(mode, ...) end

---The 2014 manual's form of `verify_mode`.
---@deprecated Use `openssl.ssl_ctx:verify_mode`. Its callback gets the finding alone.
---@param mode openssl.SslFlags
---@param callback? fun(preverify_ok: integer, finding: openssl.ChainFinding): any
---@return true
function ssl_ctx:set_verify(mode, callback) end

---Has the last word on the peer's chain, after OpenSSL's check. `nil` leaves it to OpenSSL again.
---A chain that the function accepts counts as verified. `always_continue` only lets the handshake go on.
---@param judge? { always_continue?: boolean, verify_depth?: integer }|fun(finding: openssl.ChainFinding): any
function ssl_ctx:set_cert_verify(judge) end

---Gives the most intermediates that a chain may have, after setting it if given.
---@param depth? integer
---@return integer
function ssl_ctx:verify_depth(depth) end

---Adds checks: "crl_check", "crl_check_chain" (which implies it), "x509_strict", "partial_chain", and
---"crl_check_available", which enforces the CRLs that the store has and demands no others, as `tls.connect` does.
---@param ... openssl.SslFlags
---@return true
function ssl_ctx:verify_flags(...) end

---Sets what the peer's certificate must be good for.
---@param purpose string|integer such as "sslserver" or "any"
---@return true
function ssl_ctx:set_purpose(purpose) end

---Lets connections use DANE.
---@param flags? openssl.SslFlags "no_ee_namechecks"
---@return true
function ssl_ctx:dane(flags) end

---Chooses a server's context by SNI. A name without a context ends the handshake.
---@param contexts table<string, openssl.ssl_ctx>|fun(name: string): openssl.ssl_ctx?
function ssl_ctx:set_servername_callback(contexts) end

---Sets the protocols that a client offers.
---@param names string[]
function ssl_ctx:set_alpn_protos(names) end

---Sets the protocols that a server accepts, best first. A client that offers only others is refused.
---A function can return `false` to go on without a protocol.
---@param choice? string[]|fun(offered: string[]): string|string[]|false|nil
function ssl_ctx:set_alpn_select_cb(choice) end

---Sets the OCSP response that a server staples for clients that ask.
---@param response? string|fun(connection: userdata): string? DER
---@return true
function ssl_ctx:set_ocsp_response(response) end

---Makes clients ask for a stapled OCSP response. Nothing verifies it but `judge`.
---@param judge? fun(response: string?, connection: userdata): any
---@return true
function ssl_ctx:request_ocsp(judge) end

---Supplies a client's identity and pre-shared key.
---@param callback? fun(hint: string?, longest_identity: integer, longest_key: integer): string?, string?
---@return true
function ssl_ctx:set_psk_client_callback(callback) end

---Supplies the pre-shared key of a client's identity.
---@param callback? fun(identity: string, longest_key: integer): string?
---@param hint? string sent in TLS 1.2
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:set_psk_server_callback(callback, hint) end

---Hands over the secrets of each connection, with which anyone can read its traffic.
---@param callback? fun(line: string, connection: userdata) a line of an `SSLKEYLOGFILE`, without its newline
---@return true
function ssl_ctx:set_keylog_callback(callback) end

---Gives the lifetime of new sessions as it was, and sets it if given.
---@param seconds? integer
---@return integer
function ssl_ctx:timeout(seconds) end

---Gives the number of tickets that a TLS 1.3 server sends, after setting it if given.
---@param count? integer
---@return integer
function ssl_ctx:num_tickets(count) end

---Gives the modes as they were, and replaces them if given: "off", "client", "server", "both",
---"no_auto_clear", "no_internal_lookup", "no_internal_store" and "no_internal".
---@param ... openssl.SslFlags
---@return string[]
function ssl_ctx:session_cache_mode(...) end

---Adds a session to the cache or removes it. A string sets the session id context instead, which
---servers that verify clients must have in common to resume each other's sessions.
---@param session openssl.ssl_session|string
---@param add? boolean default true
---@return true? ok
---@return string? message
---@return integer? code
function ssl_ctx:session(session, add) end

---Removes the sessions that have expired by `time`.
---@param time integer
function ssl_ctx:flush_sessions(time) end

---Connects an outside session cache. `nil` leaves a callback as it is.
---@param new? fun(connection: userdata, session: openssl.ssl_session)
---@param find? fun(connection: userdata, id: string): openssl.ssl_session|string|nil
---@param remove? fun(id: string)
---@return openssl.ssl_ctx self
function ssl_ctx:set_session_callback(new, find, remove) end
