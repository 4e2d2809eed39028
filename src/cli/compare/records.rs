//! A comparison for other programs: the same flat records as JSON and as CSV.

use super::row::{Comparison, Row};
use crate::flags::strategy_name;
use crate::stats;
use crate::terminal::inert;
use landin_vm::Engine;
use serde_json::{Map, Value, json};

fn record(row: &Row) -> Map<String, Value> {
    let mut fields = Map::new();
    let mut put = |name: &str, value: Value| fields.insert(name.to_owned(), value);
    put("machine", json!(row.machine.name()));
    put("strategy", json!(strategy_name(row.machine.strategy())));
    if let Some(argument) = row.argument {
        put("argument", json!(argument));
    }
    put("status", json!(row.outcome.ending.status()));
    put("result", json!(row.outcome.result()));
    put("cause", json!(row.outcome.ending.cause()));
    put("output", json!(row.outcome.output.text()));
    for (name, value) in stats::fields(row.machine, Engine::Literal, row.stats.as_ref()) {
        put(name, value);
    }
    put("image_bytes", json!(row.image_bytes));
    for (engine, timing) in [("literal", row.literal_time), ("fast", row.fast_time)] {
        put(&format!("{engine}_seconds"), json!(timing.map(|timing| timing.median)));
        put(&format!("{engine}_seconds_min"), json!(timing.map(|timing| timing.least)));
        put(&format!("{engine}_seconds_max"), json!(timing.map(|timing| timing.greatest)));
        put(&format!("{engine}_runs"), json!(timing.map_or(0, |timing| timing.runs)));
    }
    fields
}

pub fn json(comparison: &Comparison) -> String {
    format!("{:#}\n", Value::from_iter(comparison.rows.iter().map(record)))
}

/// One line for each record: a line end in a field is written as `\n`.
pub fn csv(comparison: &Comparison) -> String {
    let records: Vec<_> = comparison.rows.iter().map(record).collect();
    let line = |fields: Vec<String>| fields.join(",") + "\n";
    let header = line(records[0].keys().cloned().collect());
    header
        + &records
            .iter()
            .map(|record| line(record.values().map(field).collect()))
            .collect::<String>()
}

fn field(value: &Value) -> String {
    let text = match value {
        Value::Null => return String::new(),
        Value::String(text) => inert(text),
        number => return number.to_string(),
    };
    let is_negative =
        text.strip_prefix('-').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
    // A spreadsheet takes a leading apostrophe to mean that text follows.
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative;
    let guard = if is_formula { "'" } else { "" };
    if text.contains([',', ';', '"']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_is_never_a_formula() {
        let shown = |text: &str| field(&json!(text));
        assert_eq!(shown("=1+1"), "'=1+1");
        assert_eq!(shown(" @SUM(A1)"), "' @SUM(A1)");
        assert_eq!(shown("-2+3"), "'-2+3");
        assert_eq!(shown("-23"), "-23");
        assert_eq!(shown("+\"a\",=b\n=c"), "\"'+\"\"a\"\",=b\\n=c\"");
    }
}
