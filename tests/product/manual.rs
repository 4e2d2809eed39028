//! The sessions shown in the manual do what it says.

#![cfg(unix)]

use crate::sandbox::Sandbox;

/// Runs each command of a page's `console` blocks, and compares what it prints.
fn replay(page: &str) {
    let sandbox = Sandbox::new();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    std::os::unix::fs::symlink(examples, sandbox.path("examples")).unwrap();
    let blocks = page.split("```console").skip(1);
    let commands =
        blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1));
    let commands: Vec<_> =
        commands.map(|text| text.split_once('\n').unwrap_or((text, ""))).collect();
    assert!(!commands.is_empty());
    for (command, shown) in commands {
        assert_eq!(sandbox.shell(&format!("{command} 2>&1")).out.trim_end(), shown, "{command}");
    }
}

macro_rules! pages {
    ($($test:ident $page:literal)*) => {
        $(#[test] fn $test() { replay(include_str!(concat!("../../docs/", $page))) })*
    };
}

pages! {
    check "check.md"
    command_line "command-line.md"
    guarded "guarded.md"
    lambda "lambda.md"
    safety "safety.md"
    textbook "textbook.md"
    tracing "tracing.md"
}
