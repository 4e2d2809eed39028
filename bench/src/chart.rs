//! The report as an SVG picture: landin's speed beside the first peer of each charted section.
//!
//! All panels share one linear scale from zero, so bars compare across them.

use crate::ratio::Spread;
use crate::report::{Report, Section};
use crate::table::figure;

const LINE: f64 = 19.0;
const LABEL_WIDTH: f64 = 124.0;
const BAR_WIDTH: f64 = 250.0;
const PANEL_WIDTH: f64 = LABEL_WIDTH + BAR_WIDTH + 56.0;
/// The lines of a panel that are not a workload's: title, subtitle, mean and the gap below.
const OTHER_LINES: usize = 5;

const STYLE: &str = "svg { --paper: #fff; --ink: #1f2328; --faint: #59636e; --bar: #7fb0e8; --mean: #1f6fd0 }
@media (prefers-color-scheme: dark) {
  svg { --paper: #0d1117; --ink: #e6edf3; --faint: #9198a1; --bar: #2d5f9e; --mean: #58a6ff }
}
text { font: 12px system-ui, sans-serif; fill: var(--ink, #1f2328) }
.paper { fill: var(--paper, #fff) } .bar { fill: var(--bar, #7fb0e8) } .mean { fill: var(--mean, #1f6fd0) }
.title { font-size: 14px; font-weight: 600 } .faint { fill: var(--faint, #59636e) }
line { stroke: var(--faint, #59636e) } .par { stroke-dasharray: 3 3 }";

struct Panel<'a> {
    title: &'a str,
    peer: &'a str,
    speeds: Vec<(&'a str, Spread)>,
    mean: f64,
}

impl<'a> Panel<'a> {
    fn of(section: &'a Section) -> Option<Self> {
        let peer = *section.rivals().first().filter(|_| section.charted)?;
        let speeds = section.column(peer).map(|(row, cell)| (&*row.workload, cell.time_ratio));
        let mut speeds: Vec<_> = speeds.collect();
        speeds.sort_by(|a, b| b.1.median.total_cmp(&a.1.median));
        Some(Self { title: section.title, peer, speeds, mean: section.mean_time_ratio(peer)? })
    }

    fn draw(&self, greatest: f64) -> String {
        let x = |speed: f64| LABEL_WIDTH + BAR_WIDTH * (speed / greatest).min(1.0);
        let mut svg = format!(
            "<text class='title' x='12' y='20'>{}</text>\n\
             <text class='faint' x='12' y='37'>landin's speed, where that of {} is 1 (dashed)</text>\n",
            self.title,
            escape(self.peer),
        );
        let bars = self.speeds.iter().map(|&(name, speed)| (name, speed, "bar"));
        let mut y = 1.9 * LINE;
        for (name, speed, class) in
            bars.chain([("geometric mean", Spread::of([self.mean]), "mean")])
        {
            y += LINE;
            svg += &format!(
                "<text x='{}' y='{:.1}' text-anchor='end'>{}</text>\
                 <rect class='{class}' x='{LABEL_WIDTH}' y='{:.1}' width='{:.1}' height='13' rx='2'/>\
                 <line x1='{:.1}' x2='{:.1}' y1='{y:.1}' y2='{y:.1}'/>\
                 <text x='{:.1}' y='{:.1}'>{}×</text>\n",
                LABEL_WIDTH - 8.0,
                y + 4.0,
                escape(name),
                y - 6.5,
                x(speed.median) - LABEL_WIDTH,
                x(speed.least),
                x(speed.greatest),
                x(speed.greatest.max(1.0)) + 6.0,
                y + 4.0,
                figure(speed.median),
            );
        }
        let (par, top, bottom) = (x(1.0), 2.4 * LINE, y + LINE / 2.0);
        svg + &format!(
            "<line class='par' x1='{par:.1}' x2='{par:.1}' y1='{top:.1}' y2='{bottom:.1}'/>\n"
        )
    }
}

/// Lays the panels out in two columns, each in the one that is shorter so far.
pub fn draw(report: &Report) -> String {
    let panels: Vec<Panel> = report.sections.iter().filter_map(Panel::of).collect();
    let speeds = panels.iter().flat_map(|panel| &panel.speeds);
    let greatest = speeds.map(|(_, speed)| speed.median).fold(1.0, f64::max) * 1.05;
    let mut heights = [0.0_f64; 2];
    let mut body = String::new();
    for panel in &panels {
        let column = usize::from(heights[1] < heights[0]);
        let (left, top) = (column as f64 * PANEL_WIDTH, heights[column]);
        body += &format!("<g transform='translate({left} {top})'>\n{}</g>\n", panel.draw(greatest));
        heights[column] += (panel.speeds.len() + OTHER_LINES) as f64 * LINE - LINE;
    }
    let width = PANEL_WIDTH * panels.len().clamp(1, 2) as f64;
    let height = heights[0].max(heights[1]);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' viewBox='0 0 {width} {height}' role='img'>\n\
         <title>landin's speed beside its peers</title>\n<style>\n{STYLE}\n</style>\n\
         <rect class='paper' width='100%' height='100%' rx='6'/>\n{body}</svg>\n"
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
