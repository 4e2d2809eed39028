//! Snapshots of errors and warnings. A `.cases` file holds programs, each after a line `=== title`;
//! a title may begin with `machine:`.

use crate::{lower, options};
use landin_compiler::diagnostic::Style;
use landin_format::Machine;

fn messages(cases: &str, are_refused: bool) -> String {
    let cases = cases.split("=== ").skip(1).map(|case| {
        let (title, text) = case.split_once('\n').unwrap();
        let machine = title.split_once(':').and_then(|(name, _)| Machine::from_name(name));
        let compilation = lower(text, &options(machine.unwrap_or(Machine::Secd)));
        let messages = compilation.render(Style::Plain);
        assert_eq!(compilation.output.is_none(), are_refused, "{title}\n{messages}");
        format!("=== {title}\n{messages}\n")
    });
    cases.collect()
}

#[test]
fn syntax_errors() {
    insta::assert_snapshot!(messages(include_str!("syntax.cases"), true));
}

#[test]
fn type_errors() {
    insta::assert_snapshot!(messages(include_str!("types.cases"), true));
}

#[test]
fn unsupported_features() {
    insta::assert_snapshot!(messages(include_str!("unsupported.cases"), true));
}

#[test]
fn warnings() {
    insta::assert_snapshot!(messages(include_str!("warnings.cases"), false));
}

#[test]
fn an_encoding_moves_no_message() {
    let text = "(* é *)\nlet s = \"a\nb\"\nlet n = s + 1\n";
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect()
    };
    let variants: [Vec<u8>; _] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.chars().map(|character| character as u8).collect(),
    ];
    for bytes in variants {
        let messages =
            landin_compiler::lower("test.ml", &bytes, &options(Machine::Secd)).render(Style::Plain);
        assert!(messages.contains("test.ml:4:9"), "{messages}");
    }
}

#[test]
fn every_prefix_of_a_program_is_accepted_or_refused_with_a_message() {
    let text = "module F (X : sig type 'a t = A of { mutable f : 'a } val ( +. ) : ?x:int -> unit end) = struct
        let rec g ~a ?(b = {|q|}) (type t) = function [| 'a' .. 'z' |] as c when c.(0) <> '\\n' -> -1.e3 | _ -> 0x1p2
        (* c *) exception E of int [@@a] end;; for i = 1 to 2 do Printf.printf \"%5d\" i done";
    assert!(lower(text, &options(Machine::Secd)).output.is_some());
    for length in 0..text.len() {
        let compilation = lower(&text[..length], &options(Machine::Secd));
        assert!(
            compilation.output.is_some() || compilation.render(Style::Plain).contains("test.ml:")
        );
    }
}
