//! The flags and kinds of value that several commands share.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use landin_format::{Machine, Strategy};
use landin_vm::Engine;

/// The choice of one machine.
#[derive(clap::Args, Default)]
pub struct Target {
    /// The machine to compile for [default: kam-lazy for pure λ files, else secd]
    #[arg(short, long, value_parser = machine())]
    pub machine: Option<Machine>,
}

/// Parses a machine's name.
pub fn machine() -> impl TypedValueParser<Value = Machine> {
    let names = Machine::ALL
        .iter()
        .map(|&machine| PossibleValue::new(machine.name()).help(strategy_name(machine.strategy())));
    PossibleValuesParser::new(names)
        .try_map(|name| Machine::from_name(&name).ok_or("no such machine"))
}

pub fn strategy_name(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::ByValue => "by value",
        Strategy::ByName => "by name",
        Strategy::ByNeed => "by need",
    }
}

/// Parses an engine's name.
pub fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.map(Engine::name)).try_map(|name| {
        Engine::ALL.into_iter().find(|engine| engine.name() == name).ok_or("no such engine")
    })
}
