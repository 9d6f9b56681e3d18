-- The module under test. Other bindings answer to the same name, so make sure that it is ours.
local openssl = require "openssl"
assert(rawequal(openssl, package.loaded["openssl.native"]), "another binding answered to require 'openssl'")
return openssl
