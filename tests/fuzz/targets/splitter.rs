#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lua_openssl::properties::splitter::check(input));
