# The specs on other versions of OpenSSL, which conda-forge provides: make test-openssl OPENSSLS='3.0.2 4.0.1'
OPENSSLS ?= 3.0.2 3.1.8 3.2.6 3.3.7 3.4.5 3.5.9 3.6.5 4.0.1
# Files or folders.
OPENSSL_SPECS ?= tests
MATRIX := $(TARGET)/openssl

.PHONY: test-openssl
test-openssl: need-build need-demo need-test $(OPENSSLS:%=$(MATRIX)/stage-%/lua5.4/openssl/native.so)
	@failed=; for version in $(OPENSSLS); do \
	  echo "== OpenSSL $$version"; \
	  .ci/conda '$(MATRIX)/'$$version openssl=$$version && \
	  HEADERS='$(MATRIX)/'$$version/include cargo test --locked --quiet --test declarations && \
	  STAGE='$(MATRIX)/stage-'$$version tests/platforms/with-openssl '$(MATRIX)/'$$version \
	    tests/spread lua5.4 $(LEFT_OUT) $(OPENSSL_SPECS) || failed="$$failed $$version"; \
	done; [ -z "$$failed" ] || { echo "FAILED on OpenSSL$$failed"; exit 1; }

# Unoptimised, since that compiles several times faster, and apart from the default build, which it would evict.
$(MATRIX)/stage-%/lua5.4/openssl/native.so: $(SOURCES)
	.ci/conda '$(MATRIX)/$*' openssl=$*
	OPENSSL_DIR='$(MATRIX)/$*' cargo build --locked --profile test --target-dir '$(MATRIX)/cargo'
	mkdir -p $(@D)
	rm -f $@ && cp '$(MATRIX)/cargo/debug/$(notdir $(LIBRARY))' $@
