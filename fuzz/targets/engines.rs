#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    landin_spec::fuzzing::engines(data);
});
