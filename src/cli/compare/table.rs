//! A comparison as tables for the terminal.

use super::cost::{COSTS, LEGEND, STEPS, three_digits};
use super::remarks::{excerpt, remarks};
use super::row::{Comparison, Row};
use crate::flags::strategy_name;
use crate::terminal::STRONG;
use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

const BEST: Style = AnsiColor::Green.on_default().bold();
const UNFINISHED: Style = AnsiColor::Yellow.on_default();
const FAINT: Style = Style::new().dimmed();
const PLAIN: Style = Style::new();

/// The most characters of a result in a cell.
const RESULT_WIDTH: usize = 22;

struct Cell {
    text: String,
    style: Style,
}

fn cell(text: impl Into<String>, style: Style) -> Cell {
    Cell { text: text.into(), style }
}

/// A figure, with room after it for the mark of the best.
fn figure(text: String, is_best: bool, is_finished: bool) -> Cell {
    match (is_best, is_finished) {
        (true, _) => cell(text + "*", BEST),
        (false, true) => cell(text + " ", PLAIN),
        (false, false) => cell(text + " ", FAINT),
    }
}

pub fn render(comparison: &Comparison) -> String {
    let featured = comparison.featured();
    let mut text = String::new();
    if let Some(argument) = featured[0].argument {
        text += &growth(comparison);
        text += &format!("\n{STRONG}At {argument}:{STRONG:#}\n");
    }
    text += &costs(featured);
    text += &format!("\n{FAINT}* is the least among the machines that finish. {LEGEND}{FAINT:#}\n");
    text + &remarks(comparison).into_iter().map(|sentence| sentence + "\n").collect::<String>()
}

fn result(row: &Row) -> Cell {
    let style = if row.is_finished() { PLAIN } else { UNFINISHED };
    cell(excerpt(&row.outcome.result(), RESULT_WIDTH), style)
}

fn costs(rows: &[Row]) -> String {
    let header = |line: usize, first: [&str; 3]| {
        let titles = COSTS.iter().map(|cost| format!("{} ", cost.title[line]));
        first
            .map(str::to_owned)
            .into_iter()
            .chain(titles)
            .map(|title| cell(title, STRONG))
            .collect()
    };
    let mut lines = vec![header(0, [""; 3]), header(1, ["machine", "by", "result"])];
    for row in rows {
        let strategy = strategy_name(row.machine.strategy()).trim_start_matches("by ");
        let mut line = vec![cell(row.machine.name(), PLAIN), cell(strategy, FAINT), result(row)];
        for cost in &COSTS {
            let spread = cost.spread(row).map_or(String::new(), |spread| format!(" {spread:>4}"));
            line.push(figure(cost.show(row) + &spread, cost.is_best(row, rows), row.is_finished()));
        }
        lines.push(line);
    }
    align(&lines, 3)
}

/// The steps at each argument, and how they grow over the second half of the sweep.
fn growth(comparison: &Comparison) -> String {
    let names = comparison.machines.iter().map(|machine| format!("{} ", machine.name()));
    let titles = ["steps at".to_owned(), "result".to_owned()].into_iter().chain(names);
    let mut lines = vec![titles.map(|title| cell(title, STRONG)).collect::<Vec<_>>()];
    let argument = |rows: &[Row]| rows[0].argument.unwrap_or_default();
    for rows in comparison.rounds() {
        let shown = rows.iter().find(|row| row.is_finished()).unwrap_or(&rows[0]);
        let mut line = vec![cell(argument(rows).to_string(), PLAIN), result(shown)];
        line.extend(rows.iter().map(|row| match row.is_finished() {
            true => figure(STEPS.show(row), STEPS.is_best(row, rows), true),
            false => cell(row.outcome.result() + " ", UNFINISHED),
        }));
        lines.push(line);
    }
    let last = comparison.featured();
    let before = comparison.rounds().take_while(|rows| argument(rows) != argument(last)).count();
    if let Some(middle) = before.checked_sub(1).and_then(|index| comparison.rounds().nth(index / 2))
    {
        let span = format!("{} → {}", argument(middle), argument(last));
        let mut line = vec![cell(span, STRONG), cell("growth", STRONG)];
        line.extend(middle.iter().zip(last).map(|(from, to)| {
            let factor = STEPS
                .of_finished(to)
                .zip(STEPS.of_finished(from))
                .map(|(to, from)| to / from.max(1.0));
            cell(
                factor.map_or("– ".to_owned(), |factor| format!("×{} ", three_digits(factor))),
                STRONG,
            )
        }));
        lines.push(line);
    }
    align(&lines, 2)
}

/// Sets the first `words` columns flush left, and the figures after them flush right.
fn align(lines: &[Vec<Cell>], words: usize) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].text.width()).max();
    let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).collect();
    let mut table = String::new();
    for line in lines {
        // Padding is written only before something, so that no line ends in spaces.
        let mut pending = 0;
        for (column, Cell { text, style }) in line.iter().enumerate() {
            let (shown, room) = (text.trim_end(), widths[column] - text.width());
            let (before, after) = if column < words { (0, room + 2) } else { (room, 1) };
            table += &format!("{:1$}{style}{shown}{style:#}", "", pending + before);
            pending = after + text.len() - shown.len();
        }
        table.push('\n');
    }
    table
}
