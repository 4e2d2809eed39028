//! Drives the HTML pages in headless Chromium: `cargo test --test browser -- --ignored`.

#![cfg(all(unix, feature = "cli"))]

mod chromium;
mod compare;
mod trace;
