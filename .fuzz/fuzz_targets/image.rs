#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| tfpu_fuzz::image(bytes));
