//! The words and the exit code for what a check has found.

use super::search::{Findings, Plan};
use super::trial::{Case, Verdict};
use crate::failure::{Failure, Status};
use crate::{limits, terminal};
use landin_vm::Limits;
use std::process::ExitCode;

/// The most characters of one line of a case.
const LINE_LIMIT: usize = 400;

pub fn conclude(findings: Findings, plan: &Plan, limits: &Limits) -> Result<ExitCode, Failure> {
    let Findings { passed_in_order, passed_at_random, skipped, wanted, worst, .. } = findings;
    let (passed, wanted) = (passed_in_order + passed_at_random, wanted.unwrap_or_default());
    let undecided = Err(Failure::silent(Status::Exhausted));
    let (lines, ending) = match worst.map(|trial| trial.verdict) {
        Some(Verdict::Failed(case)) => (
            describe("failed: this is the smallest counterexample found", case),
            Err(Failure::silent(Status::Refused)),
        ),
        Some(Verdict::Exhausted(case, fault)) => (
            describe("undecided: a test did not finish", case),
            limits::conclude(Err(fault), limits).map_err(|failure| {
                failure.help("raise the limit, or keep the numbers small with --max")
            }),
        ),
        Some(Verdict::Unanswered(case)) => {
            (describe("undecided: a predicate has no value", case), undecided)
        }
        _ if passed == 0 => {
            (vec![format!("undecided: found no {wanted}, so nothing was tested")], undecided)
        }
        _ => {
            let manner = format!(
                "{passed_in_order} in order, {passed_at_random} at random with seed {}",
                plan.seed
            );
            let mut lines = vec![format!("passed {}: {manner}", tests(passed))];
            if skipped > 0 {
                lines.push(format!("skipped {}: found no {wanted}", tests(skipped)));
            }
            lines.push("This is evidence, and no proof.".into());
            (lines, Ok(ExitCode::SUCCESS))
        }
    };
    let text: String = lines.iter().map(|line| terminal::inert(line) + "\n").collect();
    // A reader that has gone must not turn a failure into a pass.
    let written = terminal::emit(text);
    ending.and_then(|code| Ok(written.map(|()| code)?))
}

fn tests(count: u64) -> String {
    format!("{count} test{}", if count == 1 { "" } else { "s" })
}

fn describe(heading: &str, case: Case) -> Vec<String> {
    let labels = std::iter::once("given").chain(std::iter::repeat(""));
    let rest = [("testing", case.testing), ("expected", case.expected), ("actual", case.actual)];
    let rows = labels.zip(case.given).chain(rest);
    let rows = rows.map(|(label, text)| format!("  {label:9} {}", abridged(&text)));
    std::iter::once(heading.to_owned()).chain(rows).collect()
}

/// The text, without its middle if it is long.
fn abridged(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() <= LINE_LIMIT {
        return text.to_owned();
    }
    let (start, end) =
        (&characters[..LINE_LIMIT / 2], &characters[characters.len() - LINE_LIMIT / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}
