-- The older name of `openssl.pkey`.
return (require "openssl.pkey")
