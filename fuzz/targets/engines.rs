#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| _ = landin_spec::fuzzing::engines(data));
