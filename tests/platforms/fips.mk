# OpenSSL's FIPS provider, built and installed under target/ for these specs alone.
FIPS := $(TARGET)/fips

.PHONY: test-fips
test-fips: need-build need-demo need-test need-vendored $(FIPS)/fips.so $(call staged,lua5.4)
	openssl fipsinstall -quiet -module '$(FIPS)/fips.so' -out '$(FIPS)/fipsmodule.cnf'
	FIPS='$(FIPS)' tests/run lua5.4 tests/platforms/fips.lua

$(FIPS)/fips.so: tests/platforms/build-fips | need-vendored
	tests/platforms/build-fips '$(FIPS)'
