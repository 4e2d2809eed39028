//! The tables in the specification's text say what the code does.
//!
//! Each stands between `<!-- table: NAME -->` and `<!-- end -->`. With `LANDIN_BLESS=1`, the test
//! writes them.

use landin_format::limits::*;
use landin_format::{Machine, Opcode, Primitive, Shape, ShapeKind};
use std::path::Path;

fn table<const N: usize>(header: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let line = |cells: [String; N]| format!("| {} |\n", cells.join(" | "));
    let body: String = rows.into_iter().map(line).collect();
    format!("{}{}|\n{body}", line(header.map(String::from)), "|---".repeat(N))
}

fn hex(number: u8) -> String {
    format!("`{number:#04x}`")
}

fn expected(name: &str) -> String {
    match name {
        "machines" => table(
            ["byte", "machine"],
            Machine::ALL.iter().map(|&each| [(each as u8).to_string(), format!("`{each}`")]),
        ),
        "primitives" => table(
            ["number", "name", "operands", "effect", "gives"],
            Primitive::ALL.iter().map(|&each| {
                let (name, effect) = (format!("`{}`", each.name()), format!("{:?}", each.effect()));
                [
                    hex(each as u8),
                    name,
                    each.arity().to_string(),
                    effect.to_lowercase(),
                    each.summary().into(),
                ]
            }),
        ),
        "shapes" => {
            let mut kinds: Vec<_> = ShapeKind::ALL.iter().collect();
            kinds.sort_by_key(|kind| kind.number);
            let parts =
                |kind: &ShapeKind| kind.arity.map_or("any".into(), |arity| arity.to_string());
            let row =
                |kind: &ShapeKind| [hex(kind.number), format!("`{}`", kind.name), parts(kind)];
            table(["byte", "shape", "parts"], kinds.into_iter().map(row))
        }
        "limits" => limits(),
        set => table(
            ["opcode", "instruction", "operands", "effect"],
            Opcode::ALL.iter().filter(|each| format!("{:?}", each.set()) == set).map(|&each| {
                let kinds: Vec<_> =
                    each.operand_kinds().iter().map(|kind| format!("{kind:?}")).collect();
                let name = format!("`{}`", each.mnemonic());
                [hex(each as u8), name, kinds.join(", ").to_lowercase(), each.summary().into()]
            }),
        ),
    }
}

fn limits() -> String {
    let (base, each) = (max_bound_fields(0), max_bound_fields(1) - max_bound_fields(0));
    let fields = format!(
        "{base}, and {each} more for each instruction, up to {}",
        max_bound_fields(1 << 40)
    );
    let rows = [
        ("bytes in a file", MAX_FILE_SIZE.to_string()),
        ("blocks around a block", MAX_NESTING.to_string()),
        ("shapes around a shape", Shape::MAX_DEPTH.to_string()),
        ("declared cells", MAX_CELLS.to_string()),
        ("bytes in the name of a variable or function", MAX_NAME_SIZE.to_string()),
        ("values that a branch takes from below its start", MAX_BRANCH_VALUES.to_string()),
        (
            "values that a branch leaves above the lowest that it reaches",
            MAX_BRANCH_VALUES.to_string(),
        ),
        ("fields that all cases together bind", fields),
    ];
    table(["what", "at most"], rows.map(|(what, limit)| [what.into(), limit]))
}

#[test]
fn each_table_is_in_step_with_the_code() {
    let mut all = String::new();
    for entry in std::fs::read_dir(env!("CARGO_MANIFEST_DIR")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_none_or(|extension| extension != "md") {
            continue;
        }
        let written = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let mut parts = written.split("<!-- table: ");
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let (name, rest) = part.split_once(" -->").unwrap();
            let after = &rest[rest.find("<!-- end -->").unwrap()..];
            text += &format!("<!-- table: {name} -->\n{}{after}", expected(name));
        }
        if std::env::var_os("LANDIN_BLESS").is_some() {
            std::fs::write(&path, &text).unwrap();
        } else {
            assert!(
                written == text,
                "{} is out of step; run this test with LANDIN_BLESS=1",
                path.display()
            );
        }
        all += &text;
    }
    for &opcode in Opcode::ALL {
        assert!(
            all.contains(&format!("{} | `{}`", hex(opcode as u8), opcode.mnemonic())),
            "{opcode:?}"
        );
    }
}

/// The content of the fenced block of this language in a page.
fn fenced(page: &str, language: &str) -> String {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    text.split("```").find_map(|part| part.strip_prefix(language)).unwrap().to_owned()
}

#[test]
fn the_example_image_is_the_published_example() {
    let is_byte = |word: &str| u8::from_str_radix(word, 16).ok().filter(|_| word.len() == 2);
    let listing = fenced("image.md", "image");
    let shown: Vec<_> =
        listing.lines().flat_map(|line| line.split(' ').map_while(is_byte)).collect();
    let code = b"Push (Const 3); Grab; Push (Const 2); Push (Access 0); Frame *";
    let bytes =
        landin_assembler::assemble("", code, Some(Machine::Kam)).unwrap().stripped().encode();
    assert!(shown == bytes, "the bytes are {bytes:02x?}");
}
