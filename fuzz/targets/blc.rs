#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    landin_spec::fuzzing::notation(landin_compiler::Notation::Blc, data);
});
