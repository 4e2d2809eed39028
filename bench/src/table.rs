//! The report as Markdown tables, aligned so that they read well on a terminal too.

use crate::ratio::{Spread, geometric_mean};
use crate::report::{Bound, Cell, Report, Section};

/// A cost: how to show the first contender's, and the ratio of another's to it.
struct Cost {
    name: &'static str,
    amount: fn(&Cell) -> Option<String>,
    ratio: fn(&Cell) -> Option<Spread>,
}

const COSTS: [Cost; 3] = [
    Cost {
        name: "processor time",
        amount: |cell| Some(format!("{} ms", figure(cell.seconds.median * 1e3))),
        ratio: |cell| Some(cell.time_ratio),
    },
    Cost {
        name: "peak memory",
        amount: |cell| Some(format!("{} MiB", figure(cell.peak_bytes.median / f64::from(1 << 20)))),
        ratio: |cell| Some(cell.memory_ratio),
    },
    Cost {
        name: "file size",
        amount: |cell| cell.file_bytes.map(|bytes| format!("{bytes} B")),
        ratio: |cell| cell.size_ratio.map(|ratio| Spread::of([ratio])),
    },
];

pub fn heading(report: &Report) -> String {
    let versions: Vec<_> =
        report.versions.iter().map(|(name, own)| format!("{name} {own}")).collect();
    let mut text = format!(
        "# Side by side\n\n{}.\n{}.\n\
         A ratio is a cost over that in the first column: the median of {} rounds, then their range.\n",
        report.hardware,
        versions.join(", "),
        report.rounds,
    );
    if !report.skipped.is_empty() {
        text += &format!("Not installed: {}.\n", report.skipped.join(", "));
    }
    text
}

pub fn section(section: &Section) -> String {
    if section.rows.is_empty() && section.failures.is_empty() {
        return String::new();
    }
    let mut text = format!("\n## {}\n", section.title);
    for cost in if section.time_only { &COSTS[..1] } else { &COSTS } {
        text += &cost_table(section, cost).unwrap_or_default();
    }
    for failure in &section.failures {
        text += &format!("\nFAILED {failure}\n");
    }
    text
}

fn cost_table(section: &Section, cost: &Cost) -> Option<String> {
    let first = &section.rows.first()?.cells[0];
    (cost.amount)(first)?;
    let ratios = |rival| section.column(rival).filter_map(|(_, cell)| (cost.ratio)(cell));
    let mut rivals = section.rivals();
    rivals.retain(|rival| ratios(rival).next().is_some());

    let header = [cost.name, &first.contender].into_iter().chain(rivals.iter().copied());
    let mut lines = vec![header.map(str::to_owned).collect()];
    for row in &section.rows {
        let mut line = vec![row.workload.clone(), (cost.amount)(&row.cells[0]).unwrap_or_default()];
        let shown = |rival| row.cell(rival).and_then(cost.ratio).map(ratio).unwrap_or_default();
        line.extend(rivals.iter().copied().map(shown));
        lines.push(line);
    }
    if rivals.iter().any(|rival| ratios(rival).count() > 1) {
        let mean = |rival| geometric_mean(ratios(rival).map(|spread| spread.median));
        let means = rivals.iter().copied().filter_map(mean).map(|mean| figure(mean) + "×");
        lines.push(["geometric mean".to_owned(), String::new()].into_iter().chain(means).collect());
    }
    Some(markdown(&lines))
}

pub fn targets(report: &Report) -> String {
    let mut lines = vec![["what", "figure", "target", "verdict"].map(str::to_owned).to_vec()];
    for section in &report.sections {
        for target in &section.targets {
            let bound = match target.bound {
                Bound::AtLeast(least) => format!("≥ {least}"),
                Bound::AtMost(greatest) => format!("≤ {greatest}"),
            };
            let verdict = if target.met { "met" } else { "MISSED" };
            let what = format!("{}: {}", section.title, target.what);
            lines.push(vec![what, figure(target.figure), bound, verdict.to_owned()]);
        }
    }
    if lines.len() == 1 { String::new() } else { format!("\n## Targets\n{}", markdown(&lines)) }
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$}")
}

fn ratio(spread: Spread) -> String {
    let [median, least, greatest] = [spread.median, spread.least, spread.greatest].map(figure);
    if least == greatest {
        format!("{median}×")
    } else {
        format!("{median}× ({least}–{greatest})")
    }
}

fn markdown(lines: &[Vec<String>]) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
    let widths: Vec<usize> = (0..lines[0].len()).filter_map(width).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    let mut text = String::from("\n");
    for line in [&lines[0], &rule].into_iter().chain(&lines[1..]) {
        for (cell, &width) in line.iter().zip(&widths) {
            text += &format!("| {cell:width$} ");
        }
        text += "|\n";
    }
    text
}
