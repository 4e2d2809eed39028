//! The sessions shown in the manual do what it says.

#![cfg(unix)]

use crate::sandbox::Sandbox;

#[test]
fn each_command_of_the_page_on_the_command_line_prints_what_is_shown() {
    let sandbox = Sandbox::new();
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    std::os::unix::fs::symlink(examples, sandbox.path("examples")).unwrap();
    let blocks = include_str!("../../docs/command-line.md").split("```console").skip(1);
    let commands =
        blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1));
    let commands: Vec<_> =
        commands.map(|text| text.split_once('\n').unwrap_or((text, ""))).collect();
    assert!(!commands.is_empty());
    for (command, shown) in commands {
        assert_eq!(sandbox.shell(&format!("{command} 2>&1")).out.trim_end(), shown, "{command}");
    }
}
