//! Line charts, as SVG that the page's style sheet colours.

use super::cost::Unit;

const WIDTH: f64 = 360.0;
const HEIGHT: f64 = 210.0;
const LEFT: f64 = 58.0;
const RIGHT: f64 = WIDTH - 56.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = HEIGHT - 24.0;
/// The most intervals between the ticks of an axis.
const INTERVALS: f64 = 5.0;
/// The least distance between two tags.
const TAG_HEIGHT: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    Linear,
    Logarithmic,
}

pub struct Series {
    /// Its class in the style sheet.
    pub class: &'static str,
    /// A word to write at its end.
    pub tag: Option<&'static str>,
    /// A gap is a run that did not finish.
    pub points: Vec<Option<(f64, f64)>>,
}

/// Runs from its first tick to its last, or further to hold the data.
struct Axis {
    scale: Scale,
    low: f64,
    high: f64,
    ticks: Vec<f64>,
}

impl Axis {
    /// Ticks at round whole numbers, which for bytes are powers of two.
    fn linear(low: f64, high: f64, unit: Unit, widen: bool) -> Self {
        let span = (high - low).max(1.0);
        let least = (span / INTERVALS).max(1.0);
        let decade = 10_f64.powf(least.log10().floor());
        let step = match unit {
            Unit::Bytes => least.log2().ceil().exp2(),
            _ => {
                decade
                    * [1.0, 2.0, 5.0].into_iter().find(|&by| by * decade >= least).unwrap_or(10.0)
            }
        };
        let high = if widen { ((low + span) / step).ceil() * step } else { low + span };
        let ticks =
            (0..=INTERVALS as u32).map(|index| ((low / step).ceil() + f64::from(index)) * step);
        Self {
            scale: Scale::Linear,
            low,
            high,
            ticks: ticks.filter(|&tick| tick <= high).collect(),
        }
    }

    fn logarithmic(low: f64, high: f64, unit: Unit) -> Self {
        let base: f64 = if unit == Unit::Bytes { 2.0 } else { 10.0 };
        let first = low.max(1.0).log(base).floor();
        let span = (high.max(1.0).log(base).ceil() - first).max(1.0);
        let stride = (span / (INTERVALS + 1.0)).ceil();
        let tick = |index| base.powf(first + f64::from(index) * stride);
        let ticks: Vec<f64> = (0..=(span / stride).ceil() as u32).map(tick).collect();
        Self { scale: Scale::Logarithmic, low: ticks[0], high: ticks[ticks.len() - 1], ticks }
    }

    /// How far along a value lies, from 0 to 1.
    fn fraction(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear => (value - self.low) / (self.high - self.low).max(1.0),
            Scale::Logarithmic => (value / self.low).max(1.0).ln() / (self.high / self.low).ln(),
        }
    }
}

/// Draws `what` against `counted`, which runs over `range`. Both are plain words.
pub fn lines(
    what: &str,
    series: &[Series],
    counted: &str,
    range: (f64, f64),
    unit: Unit,
    scale: Scale,
) -> String {
    let heights =
        || series.iter().flat_map(|each| each.points.iter().flatten()).map(|point| point.1);
    let greatest = heights().fold(0.0, f64::max);
    let across = Axis::linear(range.0, range.1, Unit::Count, false);
    let (up, class) = match scale {
        Scale::Linear => (Axis::linear(0.0, greatest, unit, true), "linear"),
        Scale::Logarithmic => {
            (Axis::logarithmic(heights().fold(greatest, f64::min), greatest, unit), "logarithmic")
        }
    };
    let x = |value| LEFT + (RIGHT - LEFT) * across.fraction(value);
    let y = |value| BOTTOM - (BOTTOM - TOP) * up.fraction(value);

    let mut svg = format!(
        "<svg class='{class}' viewBox='0 0 {WIDTH} {HEIGHT}' role='img' aria-label='{what} against {counted}'>"
    );
    for &tick in &up.ticks {
        svg += &format!(
            "<path class='grid' d='M{LEFT} {0:.1}H{RIGHT}'/><text class='up' x='{1}' y='{0:.1}'>{2}</text>",
            y(tick),
            LEFT - 6.0,
            unit.brief(tick),
        );
    }
    for &tick in &across.ticks {
        let shown =
            if tick < 10_000.0 { format!("{:.0}", tick + 0.0) } else { Unit::Count.brief(tick) };
        svg +=
            &format!("<text class='across' x='{:.1}' y='{}'>{shown}</text>", x(tick), HEIGHT - 7.0);
    }
    svg += &format!("<text class='up' x='{WIDTH}' y='{}'>{counted}</text>", HEIGHT - 10.0);
    for Series { class, points, .. } in series {
        let mut path = String::new();
        for run in points.split(Option::is_none) {
            let places =
                run.iter().flatten().map(|&(at, height)| format!("{:.1} {:.1}", x(at), y(height)));
            if !run.is_empty() {
                // The last stroke has no length, and shows a lone point as a dot.
                path += &format!("M{}h0", places.collect::<Vec<_>>().join("L"));
            }
        }
        svg += &format!("<path class='curve {class}' d='{path}'/>");
    }
    let end = |each: &Series| Some((each.class, each.tag?, *each.points.iter().flatten().last()?));
    let mut ends: Vec<_> = series.iter().filter_map(end).collect();
    ends.sort_by(|(.., low), (.., high)| low.1.total_cmp(&high.1));
    let mut level = f64::INFINITY;
    for (class, tag, (at, height)) in ends {
        level = y(height).min(level - TAG_HEIGHT);
        svg += &format!(
            "<text class='tag {class}' x='{:.1}' y='{level:.1}'>{tag}</text>",
            x(at) + 5.0
        );
    }
    svg + "</svg>"
}
