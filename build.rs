//! Links the unwinder into the executable where the C compiler has it as an archive. The command
//! then starts sooner, and a bundle needs no library but the C library.

use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let variable = |name| std::env::var(name).unwrap_or_default();
    let is_native = variable("TARGET") == variable("HOST") && variable("RUSTC_LINKER").is_empty();
    let is_static = variable("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if !is_native
        || is_static
        || !variable("TARGET").ends_with("-linux-gnu")
        || variable("CARGO_FEATURE_CLI").is_empty()
    {
        return;
    }
    let Ok(answer) = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output() else {
        return;
    };
    let answer = String::from_utf8_lossy(&answer.stdout);
    let archive = answer.trim();
    if Path::new(archive).is_absolute() {
        println!("cargo::rustc-link-arg-bins=-Wl,--whole-archive,{archive},--no-whole-archive");
    }
}
