return require "openssl.native"
