//! Imports, exports and the program's result.

use crate::{lower, options};
use landin_compiler::Options;
use landin_format::{Machine, Shape, Signature};

fn function(from: Shape, to: Shape) -> Shape {
    Shape::Function(Box::new(from), Box::new(to))
}

fn exporting(names: &[&str]) -> Options {
    Options {
        exports: names.iter().map(|&name| name.to_owned()).collect(),
        ..options(Machine::Secd)
    }
}

#[test]
fn an_import_has_the_shape_of_its_type() {
    let text = "type names = string list
        external a : names -> int * float -> bool option = \"lent\"
        external b : string list -> int * float -> bool option = \"lent\"";
    let result = function(
        Shape::Tuple(vec![Shape::Int, Shape::Float]),
        Shape::Option(Box::new(Shape::Bool)),
    );
    let shape = function(Shape::List(Box::new(Shape::String)), result);
    let program = lower(text, &options(Machine::Secd)).into_result().unwrap();
    assert_eq!(program.imports, [Signature { name: "lent".to_owned(), shape }]);
}

#[test]
fn exports_are_found_by_path() {
    let text = "module M = struct let code = Char.code end let size = 1";
    let program = lower(text, &exporting(&["size", "M.code"])).into_result().unwrap();
    let exports: Vec<_> =
        program.exports.into_iter().map(|export| (export.name, export.shape)).collect();
    assert_eq!(
        exports,
        [("size".to_owned(), Shape::Int), ("M.code".to_owned(), function(Shape::Char, Shape::Int))]
    );
    let error = lower(text, &exporting(&["sise"])).into_result().unwrap_err();
    assert!(
        error.contains("no top-level definition `sise`") && error.contains("`size`"),
        "{error}"
    );
}

#[test]
fn the_principal_value_is_main_or_else_the_last() {
    let options = Options { principal_value: true, ..options(Machine::Secd) };
    let result = |text| lower(text, &options).into_result().unwrap().result;
    assert_eq!(result("let main n = n > 0 let last = 1"), function(Shape::Int, Shape::Bool));
    assert_eq!(result("let first = 1 let last = 1."), Shape::Float);
}
