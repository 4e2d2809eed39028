//! Says in sentences what the table cannot: where the machines differ, and why some did not finish.

use super::cost::grouped;
use super::row::{Comparison, Ending, Row};
use super::transcript::Transcript;
use crate::limits::size_text;
use crate::terminal::inert;

/// The most characters of a result that a sentence quotes.
const QUOTED: usize = 40;

pub fn remarks(comparison: &Comparison) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut differing = comparison.rounds().map(|rows| (rows, differences(rows)));
    if let Some((rows, found)) = differing.find(|(_, found)| !found.is_empty()) {
        let place = rows[0].argument.map_or(String::new(), |first| format!(", first at {first}"));
        sentences.extend(found.iter().map(|(what, how)| format!("{what} differ{place}: {how}.")));
    } else if comparison
        .rounds()
        .any(|rows| rows.iter().filter(|row| row.is_finished()).count() > 1)
    {
        let all_finish = comparison.rows.iter().all(Row::is_finished);
        let who = if all_finish { "All machines" } else { "The machines that finish" };
        sentences.push(format!("{who} agree on the result and the output."));
    }

    let first_setbacks = comparison.machines.iter().filter_map(|&machine| {
        comparison.of(machine).find_map(|row| Some((row, setback(row, comparison)?)))
    });
    for (setback, rows) in group(first_setbacks) {
        sentences.push(format!("{} {setback}.", names(&rows)));
    }
    sentences
}

/// For each thing on which the finished rows differ, its name and how they do.
fn differences(rows: &[Row]) -> Vec<(&'static str, String)> {
    let finished = || rows.iter().filter(|row| row.is_finished());
    let mut found = Vec::new();
    let endings = group(finished().map(|row| (row, &row.outcome.ending)));
    if endings.len() > 1 {
        let described = endings.iter().map(|(ending, rows)| match ending {
            Ending::Value(value) if value.is_empty() => format!("a normal end on {}", names(rows)),
            _ => format!("{} on {}", excerpt(&rows[0].outcome.result(), QUOTED), names(rows)),
        });
        found.push(("Results", described.collect::<Vec<_>>().join("; ")));
    }
    let outputs = group(finished().map(|row| (row, &row.outcome.output)));
    let errors = group(finished().map(|row| (row, &row.outcome.errors)));
    for (what, groups) in [("Outputs", outputs), ("Error outputs", errors)] {
        if groups.len() > 1 {
            found.push((what, first_differing_lines(&groups)));
        }
    }
    found
}

fn first_differing_lines(groups: &[(&Transcript, Vec<&Row>)]) -> String {
    let lines =
        groups.iter().filter_map(|(transcript, _)| transcript.first_difference(groups[0].0));
    let Some(line) = lines.min() else {
        let sides: Vec<_> = groups.iter().map(|(_, rows)| names(rows)).collect();
        return format!("they start alike, and later part between {}", sides.join("; "));
    };
    let described = groups.iter().map(|(transcript, rows)| {
        let text = transcript.text();
        let own = text.split_inclusive('\n').nth(line - 1).map(|own| own.trim_end_matches('\n'));
        let own = own.map_or("missing".to_owned(), |own| format!("“{}”", excerpt(own, QUOTED)));
        format!("{own} on {}", names(rows))
    });
    format!("line {line} is {}", described.collect::<Vec<_>>().join("; "))
}

fn setback(row: &Row, comparison: &Comparison) -> Option<String> {
    let limits = &comparison.limits;
    let place = row.argument.map_or(String::new(), |first| format!(", first at {first}"));
    let (what, why) = match &row.outcome.ending {
        Ending::Fuel => ("ran out of fuel", format!("--fuel is {} steps", grouped(limits.fuel?))),
        Ending::Memory => {
            ("ran out of memory", format!("--max-memory is {}", size_text(limits.max_memory)))
        }
        Ending::Stack => {
            ("ran out of stack", format!("--max-stack is {}", size_text(limits.max_stack)))
        }
        Ending::Loop => ("found an infinite loop", "a thunk needs its own value".to_owned()),
        Ending::Stuck(cause) => ("got stuck", inert(cause)),
        Ending::Refused(cause) => ("cannot run it", inert(cause)),
        _ => ("ended otherwise on the fast engine", excerpt(row.fast_result.as_ref()?, QUOTED)),
    };
    Some(format!("{what}{place}: {why}"))
}

/// Gathers the rows that have equal keys, in the order in which the keys first come.
pub fn group<'a, K: PartialEq>(
    keyed: impl Iterator<Item = (&'a Row, K)>,
) -> Vec<(K, Vec<&'a Row>)> {
    let mut groups: Vec<(K, Vec<&Row>)> = Vec::new();
    for (row, key) in keyed {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((key, vec![row])),
        }
    }
    groups
}

pub fn names(rows: &[&Row]) -> String {
    let names: Vec<_> = rows.iter().map(|row| row.machine.name()).collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The beginning of a text, on one line that is safe to show.
pub fn excerpt(text: &str, most: usize) -> String {
    let start: String = text.chars().take(most + 1).collect();
    let shown = inert(&start);
    if shown.chars().count() <= most {
        return shown;
    }
    shown.chars().take(most - 1).chain(['…']).collect()
}
