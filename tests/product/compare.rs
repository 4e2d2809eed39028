//! `landin compare`, in the formats that need no browser.

use crate::sandbox::{MACHINES, Sandbox};
use serde_json::Value;

fn column(rows: &Value, field: &str) -> Vec<Value> {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}

#[test]
fn a_row_has_the_counts_that_stats_reports() {
    let (sandbox, term) = (Sandbox::new(), r"(fix f. \n. if n = 0 then 1 else n * f (n - 1)) 20");
    let rows = sandbox.term("compare --format json --repeat 2", term).json();
    assert_eq!(column(&rows, "machine"), MACHINES);
    for (row, machine) in rows.as_array().unwrap().iter().zip(MACHINES) {
        assert_eq!(row["result"], "2432902008176640000");
        assert_eq!([&row["literal_runs"], &row["fast_runs"]], [2, 2]);
        let stats =
            sandbox.term(&format!("run -m {machine} --engine literal --stats=json"), term).stats();
        for (field, value) in
            stats.as_object().unwrap().iter().filter(|(field, _)| *field != "seconds")
        {
            assert_eq!(&row[field], value, "{field} of {machine}");
        }
        sandbox.term(&format!("build -m {machine} --strip -o own.lbc"), term).exits(0);
        assert_eq!(row["image_bytes"], sandbox.read("own.lbc").len());
    }
}

#[test]
fn a_machine_that_does_not_finish_is_a_row() {
    let (sandbox, term) = (Sandbox::new(), r"(\x. 1) ((fix f. \n. f n) 0)");
    let rows = sandbox.term("compare -m secd,kam --fuel 5000 --format json", term).json();
    assert_eq!(column(&rows, "status"), ["fuel", "finished"]);
    assert_eq!(rows[0]["steps"], 5000);
    let table = sandbox.term("compare -m secd,cls,kam --fuel 5000", term);
    table
        .exits(0)
        .shows("out of fuel")
        .shows("secd and cls ran out of fuel: --fuel is 5,000 steps.");
    let deep = sandbox.term("compare -m msecd --max-stack 1M", r"(fix f. \n. 1 + f n) 0");
    deep.exits(0).shows("out of stack").shows("--max-stack is 1M");
    sandbox.term("compare -m kam,secd --paper", "!(ref 1)").exits(0).shows("kam cannot run it: ");
    sandbox.term("compare", "1 +").exits(1).prints("").says("<term>:1:");
}

#[test]
fn the_table_marks_the_least_and_says_where_machines_differ() {
    let source = r#"let twice x = x + x
        let () = print_endline "start"; print_int (twice (print_string "!"; 1))"#;
    let sandbox = Sandbox::with("main.ml", source);
    let sentence = "Outputs differ: line 2 is “!!2” on kam; “!2” on kam-lazy and secd.";
    sandbox.landin("compare main.ml -m kam,kam-lazy,secd").exits(0).shows(sentence);
    let differing = sandbox.term("compare -m kam,secd", r"(\x. 7) (1 / 0)");
    differing.shows("Results differ: 7 on kam; uncaught Division_by_zero on secd.");

    let table = sandbox.term("compare -m kam,secd --paper", r"(\x. x * 2) 3");
    table.shows("All machines agree");
    let steps =
        table.out.lines().filter(|line| line.starts_with("kam ") || line.starts_with("secd "));
    assert_eq!(
        steps.map(|line| line.split_whitespace().nth(3).unwrap()).collect::<Vec<_>>(),
        ["8", "8"]
    );
    let table = sandbox.term("compare -m kam,secd --paper", r"(\x. 1) (2 + 3)");
    table.shows(" 2*");
}

#[test]
fn every_run_gets_the_same_input_and_arguments() {
    let sandbox =
        Sandbox::with("main.ml", "let () = print_string (read_line ()); print_string Sys.argv.(1)");
    let rows = sandbox.feed("compare main.ml --format json -- -b", "a\nunread\n").json();
    assert_eq!(column(&rows, "output"), ["a-b"; 7]);
    assert!(column(&rows, "fast_seconds").iter().all(Value::is_f64));
}

#[test]
fn a_sweep_tells_exponential_from_linear() {
    let term = r"fix f. \n. if n = 0 then 1 else (\x. x + x) (f (n - 1))";
    let sandbox = Sandbox::with("main.ml", "let main n = n * n");
    let rows =
        sandbox.term("compare -m kam,kam-lazy --sweep 5..10 --repeat 1 --format json", term).json();
    assert_eq!(column(&rows, "argument"), [5, 5, 6, 6, 7, 7, 8, 8, 9, 9, 10, 10]);
    assert_eq!(rows[11]["result"], "1024");
    let growth = |row: usize| {
        rows[row + 10]["steps"].as_f64().unwrap() / rows[row]["steps"].as_f64().unwrap()
    };
    assert!(growth(0) > 32.0 && growth(1) < 2.0, "{rows}");

    let rows = sandbox.landin("compare main.ml -m cls --sweep -2..0 --format json").json();
    assert_eq!(column(&rows, "result"), ["4", "1", "0"]);
    sandbox.term("compare --sweep 1..2", "true").exits(1).says("no function of an integer");
    sandbox.term("compare --sweep 2..1", term).exits(2);
}

#[test]
fn what_a_program_prints_stays_text() {
    let source = r#"let () = print_string "=A1,\"\027[31m\r<script>\n\xc2\x9b""#;
    let sandbox = Sandbox::with("main.ml", source);
    for format in ["text", "csv", "html"] {
        let ended = sandbox.landin(&format!("compare main.ml -m secd --format {format}"));
        assert!(!ended.exits(0).out.contains(['\x1b', '\r', '\u{9b}']), "{format}: {}", ended.out);
        assert!(format != "html" || !ended.out.contains("<script"));
    }
    let csv = sandbox.landin("compare main.ml -m secd --format csv");
    assert_eq!(csv.out.lines().count(), 2);
    csv.shows("machine,strategy,status,result,")
        .shows(r#"secd,by value,finished,"'=A1,""\u{1b}[31m"#);
}
