//! The costs of a run, as `--stats` reports them.

use landin_format::Machine;
use landin_vm::{Engine, Stats};
use serde_json::{Value, json};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
}

/// Each cost under its name in JSON. One that was not measured is null.
pub fn fields(
    machine: Machine,
    engine: Engine,
    stats: Option<&Stats>,
) -> [(&'static str, Value); 10] {
    let count = |read: fn(&Stats) -> u64| json!(stats.map(read));
    [
        ("machine", json!(machine.name())),
        ("engine", json!(engine.name())),
        ("steps", json!(stats.and_then(|stats| stats.steps))),
        ("allocated_bytes", count(|stats| stats.allocated_bytes)),
        ("peak_heap_bytes", count(|stats| stats.peak_heap_bytes)),
        ("peak_stack_bytes", count(|stats| stats.peak_stack_bytes)),
        ("thunks_created", count(|stats| stats.thunks_created)),
        ("thunks_forced", count(|stats| stats.thunks_forced)),
        ("collections", count(|stats| stats.collections)),
        ("seconds", json!(stats.map(|stats| stats.seconds))),
    ]
}

pub fn render(stats: &Stats, format: Format) -> String {
    let fields = fields(stats.machine, stats.engine, Some(stats));
    let measured = fields.into_iter().filter(|(_, value)| !value.is_null());
    let line = |(name, value): (&str, Value)| {
        let shown = match value {
            Value::String(text) => text,
            _ if value.is_f64() => format!("{:.6}", value.as_f64().unwrap_or_default()),
            _ => value.to_string(),
        };
        format!("{:18}{shown}\n", name.replace('_', " "))
    };
    match format {
        Format::Text => measured.map(line).collect(),
        Format::Json => format!("{}\n", Value::from_iter(measured)),
    }
}

/// The table of `--count-opcodes`.
pub fn render_opcodes(counts: &landin_vm::OpcodeCounts) -> String {
    let total: u64 = counts.opcodes.iter().map(|(_, runs)| runs).sum();
    let row = |runs: u64, name: &str| {
        format!("{runs:>14} {:>5.1}%  {name}\n", 100.0 * runs as f64 / total as f64)
    };
    let opcodes: String = counts.opcodes.iter().map(|(name, runs)| row(*runs, name)).collect();
    let pairs: String =
        counts.pairs.iter().map(|(a, b, runs)| row(*runs, &format!("{a} ; {b}"))).collect();
    format!("{total} opcodes\n{opcodes}pairs\n{pairs}")
}
