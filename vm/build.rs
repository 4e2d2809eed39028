//! Decides whether the register interpreter's handlers may call each other.
//!
//! Stable Rust does not promise to turn such a call into a jump. It does so on the targets below
//! when it optimizes and does not instrument; everywhere else a loop drives the handlers.

fn main() {
    let variable = |name: &str| std::env::var(name).unwrap_or_default();
    let is_set = |name: &str| std::env::var_os(name).is_some();
    let optimized = matches!(variable("OPT_LEVEL").as_str(), "2" | "3");
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let instrumented = is_set("CARGO_CFG_DEBUG_ASSERTIONS")
        || ["sanitize", "instrument", "profile-generate"].iter().any(|flag| flags.contains(flag));
    let known = is_set("CARGO_CFG_UNIX")
        && matches!(variable("CARGO_CFG_TARGET_ARCH").as_str(), "x86_64" | "aarch64");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded)");
    if optimized && known && !instrumented {
        println!("cargo::rustc-cfg=threaded");
    }
}
