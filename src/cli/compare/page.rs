//! A comparison as one HTML page that fetches nothing and runs no script.
//!
//! All text that comes from the program passes through [`escape`].

use super::cost::{ALLOCATED, COSTS, Cost, LEGEND, PEAK_HEAP, PEAK_STACK, STEPS, Unit};
use super::plot::{self, Scale, Series};
use super::remarks::{excerpt, remarks};
use super::row::{Comparison, Moment, Row};
use crate::flags::strategy_name;
use crate::html::{self, escape};
use landin_format::Machine;

const STYLE: &str = include_str!("page.css");
/// A source of more lines starts folded.
const OPEN_SOURCE_LINES: usize = 24;
/// The most characters of a result in the table.
const RESULT_WIDTH: usize = 32;

pub fn render(comparison: &Comparison) -> String {
    let name = escape(comparison.name.rsplit(std::path::is_separator).next().unwrap_or_default());
    let featured = comparison.featured();
    let place = featured[0].argument.map_or(String::new(), |argument| format!(" at {argument}"));
    let sentences = each(remarks(comparison), |sentence| format!("<p>{}</p>", escape(&sentence)));
    let source = comparison.source.as_deref().map_or(String::new(), source);
    let growth = if comparison.is_sweep() { growth(comparison) } else { String::new() };
    let (table, outputs) = (table(featured), outputs(featured));
    let bars = each(&COSTS, |cost| bars(cost, featured));
    let profiles = each(featured.iter().filter(|row| row.stats.is_some()), profile);
    let hiding = each(&comparison.machines, |machine| {
        format!(
            "#growth:has(#show-{0}:not(:checked)) figure .{0} {{ display: none }}\n",
            machine.name()
        )
    });
    let head = html::head(
        &format!("{}: landin compare", comparison.name),
        &[STYLE, &hiding].concat(),
        false,
    );
    format!(
        "{head}<main>
<header><p class='faint'>landin compare</p><h1>{name}</h1></header>
{source}
<div id='remarks'>{sentences}</div>
{growth}
<section id='costs'><h2>Costs{place}</h2>
<p class='faint'>By value, an argument is evaluated before the call; by name, at each use; by need, at
its first use only. <span class='best'>Marked</span> is the least among the machines that finish.
{LEGEND}</p>
{table}{outputs}
<div class='figures'>{bars}</div></section>
<section id='memory'><h2>Memory over the run{place}</h2>
<p class='faint'>Each chart has its own scale. The heap falls when garbage is collected.</p>
<div class='figures'>{profiles}</div></section>
</main>
</html>
"
    )
}

fn each<T>(items: impl IntoIterator<Item = T>, show: impl FnMut(T) -> String) -> String {
    items.into_iter().map(show).collect()
}

fn source(text: &str) -> String {
    let open = if text.lines().count() <= OPEN_SOURCE_LINES { " open" } else { "" };
    let text = escape(text.trim_end());
    format!(
        "<details id='source'{open}><summary>Program</summary><pre tabindex='0'>\n{text}</pre></details>"
    )
}

fn strategy(machine: Machine) -> &'static str {
    strategy_name(machine.strategy())
}

fn table(rows: &[Row]) -> String {
    let titles = each(&COSTS, |cost| {
        format!("<th scope='col' title='{}'>{}</th>", cost.meaning, cost.name())
    });
    let lines = each(rows, |row| {
        let cells = each(&COSTS, |cost| {
            let spread =
                cost.spread(row).map_or(String::new(), |spread| format!("<small>{spread}</small>"));
            match cost.is_best(row, rows) {
                true => {
                    format!("<td><strong class='best'>{}</strong>{spread}</td>", cost.show(row))
                }
                false => format!("<td>{}{spread}</td>", cost.show(row)),
            }
        });
        format!(
            "<tr class='{}'><th scope='row'><span class='key {name}'></span>{name} <small>{}</small></th>\
             <td class='result'>{}</td>{cells}</tr>\n",
            if row.is_finished() { "finished" } else { "unfinished" },
            strategy(row.machine),
            escape(&excerpt(&row.outcome.result(), RESULT_WIDTH)),
            name = row.machine.name(),
        )
    });
    format!(
        "<div class='wide' tabindex='0' role='region' aria-label='Table of costs'><table>\
         <thead><tr><th scope='col'>machine</th><th scope='col' class='result'>result</th>{titles}</tr></thead>\n\
         <tbody>{lines}</tbody></table></div>"
    )
}

/// Each different result and output in full, if the table could not show them.
fn outputs(rows: &[Row]) -> String {
    let whole = |row: &Row| {
        let (output, result) = (row.outcome.output.text(), row.outcome.result());
        if output.trim_end() == result {
            result
        } else {
            format!("{output}\n{result}").trim_start().to_owned()
        }
    };
    if rows.iter().all(|row| whole(row) == excerpt(&row.outcome.result(), RESULT_WIDTH)) {
        return String::new();
    }
    let groups = super::remarks::group(rows.iter().map(|row| (row, whole(row))));
    let blocks = each(groups, |(text, rows)| {
        format!(
            "<p>{}</p><pre tabindex='0'>\n{}</pre>",
            super::remarks::names(&rows),
            escape(&text)
        )
    });
    format!("<details id='outputs'><summary>Output and result in full</summary>{blocks}</details>")
}

fn figure(title: &str, note: &str, body: &str) -> String {
    format!(
        "<figure><figcaption><b>{title}</b> <span class='faint'>{note}</span></figcaption>{body}</figure>\n"
    )
}

fn bars(cost: &Cost, rows: &[Row]) -> String {
    let greatest = rows.iter().filter_map(|row| cost.of_finished(row)).fold(0.0, f64::max);
    let bars = each(rows, |row| {
        let name = row.machine.name();
        match cost.of_finished(row) {
            Some(amount) => format!(
                "<span>{name}</span><span class='bar {name}' style='width:{:.1}%'></span><span>{}</span>",
                if amount > 0.0 { (100.0 * amount / greatest).max(1.0) } else { 0.0 },
                cost.unit.show(amount),
            ),
            None if row.is_finished() => format!("<span>{name}</span><i>not measured</i>"),
            None => format!("<span>{name}</span><i>{}</i>", row.outcome.result()),
        }
    });
    figure(&cost.name(), cost.meaning, &format!("<div class='bars'>{bars}</div>"))
}

fn growth(comparison: &Comparison) -> String {
    let argument = |row: &Row| row.argument.unwrap_or_default() as f64;
    let range = (argument(&comparison.rows[0]), comparison.rows.last().map_or(0.0, argument));
    let figures = each([STEPS, ALLOCATED, PEAK_HEAP, PEAK_STACK], |cost| {
        let series = |&machine: &Machine| {
            let points =
                comparison.of(machine).map(|row| Some((argument(row), cost.of_finished(row)?)));
            let kin =
                comparison.machines.iter().find(|other| other.strategy() == machine.strategy());
            let tag = (kin == Some(&machine)).then(|| strategy(machine));
            Series { class: machine.name(), tag, points: points.collect() }
        };
        let series: Vec<_> = comparison.machines.iter().map(series).collect();

        let chart = |scale| plot::lines(&cost.name(), &series, "argument", range, cost.unit, scale);
        figure(&cost.name(), cost.meaning, &each([Scale::Logarithmic, Scale::Linear], chart))
    });
    let legend = each(&comparison.machines, |&machine| {
        format!(
            "<label><input type='checkbox' id='show-{name}' checked>\
             <svg viewBox='0 0 28 8' aria-hidden='true'><path class='curve {name}' d='M2 4H26'/></svg>\
             {name} <small>{}</small></label>",
            strategy(machine),
            name = machine.name(),
        )
    });
    format!(
        "<section id='growth'><h2>Growth with the argument</h2>
<p class='faint'>On the logarithmic scale, an exponential cost is a straight line that rises, and a
polynomial one flattens. A curve ends where its machine no longer finishes.</p>
<div class='controls'><label><input type='checkbox' id='logarithmic' checked>logarithmic scale</label></div>
<div class='controls'>{legend}</div>
<div class='figures pairs'>{figures}</div></section>"
    )
}

fn profile(row: &Row) -> String {
    let series = |class, bytes: fn(&Moment) -> u64| {
        let points =
            row.profile.iter().map(|moment| Some((moment.steps as f64, bytes(moment) as f64)));
        Series { class, tag: Some(class), points: points.collect() }
    };
    let series =
        [series("heap", |moment| moment.heap_bytes), series("stack", |moment| moment.stack_bytes)];
    let steps = row.profile.last().map_or(0.0, |last| last.steps as f64);
    let name = row.machine.name();

    let chart =
        plot::lines("heap and stack", &series, "steps", (0.0, steps), Unit::Bytes, Scale::Linear);
    let ending =
        if row.is_finished() { String::new() } else { format!("; {}", row.outcome.result()) };
    figure(name, &format!("{}{ending}", strategy(row.machine)), &chart)
}
