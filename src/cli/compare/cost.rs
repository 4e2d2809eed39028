//! The columns of a comparison, from which the table and the charts are both drawn.

use super::row::{Row, Timing};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Count,
    Bytes,
    Seconds,
}

impl Unit {
    /// An amount to about three digits; a count in full.
    pub fn show(self, amount: f64) -> String {
        match self {
            Self::Count => grouped(amount as u64),
            Self::Bytes | Self::Seconds => self.brief(amount),
        }
    }

    /// An amount to at most three digits, with its unit.
    pub fn brief(self, amount: f64) -> String {
        let (mut amount, base, names): (_, _, &[&str]) = match self {
            Self::Count => (amount, 1e3, &["", "k", "M", "G", "T"]),
            Self::Bytes => (amount, 1024.0, &[" B", " KiB", " MiB", " GiB", " TiB"]),
            Self::Seconds => (amount * 1e9, 1e3, &[" ns", " µs", " ms", " s"]),
        };
        let mut rank = 0;
        while amount >= base - 0.5 && rank + 1 < names.len() {
            amount /= base;
            rank += 1;
        }
        format!("{}{}", three_digits(amount), names[rank])
    }
}

pub fn three_digits(amount: f64) -> String {
    if amount >= 100.0 {
        return grouped(amount.round() as u64);
    }
    let text = format!("{amount:.0$}", if amount < 10.0 { 2 } else { 1 });
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// With commas between the thousands.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

pub struct Cost {
    /// In two lines, the first of which may be empty.
    pub title: [&'static str; 2],
    pub meaning: &'static str,
    pub unit: Unit,
    source: Source,
}

enum Source {
    Exact(fn(&Row) -> Option<u64>),
    Timed(fn(&Row) -> Option<Timing>),
}

/// What no column's title says.
pub const LEGEND: &str =
    "Counts are the literal engine's. A time is a median ± its typical deviation.";

pub const STEPS: Cost = Cost {
    title: ["", "steps"],
    meaning: "Rules of the machine that fired.",
    unit: Unit::Count,
    source: Source::Exact(|row| row.stats.as_ref()?.steps),
};

pub const ALLOCATED: Cost = Cost {
    title: ["", "allocated"],
    meaning: "All closures, environments and data ever made.",
    unit: Unit::Bytes,
    source: Source::Exact(|row| Some(row.stats.as_ref()?.allocated_bytes)),
};

pub const PEAK_HEAP: Cost = Cost {
    title: ["peak", "heap"],
    meaning: "The most in use, uncollected garbage included.",
    unit: Unit::Bytes,
    source: Source::Exact(|row| Some(row.stats.as_ref()?.peak_heap_bytes)),
};

pub const PEAK_STACK: Cost = Cost {
    title: ["peak", "stack"],
    meaning: "The most work pending, on the stack and the dump.",
    unit: Unit::Bytes,
    source: Source::Exact(|row| Some(row.stats.as_ref()?.peak_stack_bytes)),
};

pub const COSTS: [Cost; 9] = [
    STEPS,
    ALLOCATED,
    PEAK_HEAP,
    PEAK_STACK,
    Cost {
        title: ["thunks", "made"],
        meaning: "Expressions put off for later.",
        unit: Unit::Count,
        source: Source::Exact(|row| Some(row.stats.as_ref()?.thunks_created)),
    },
    Cost {
        title: ["thunks", "forced"],
        meaning: "By need, at most once each; by name, at each use.",
        unit: Unit::Count,
        source: Source::Exact(|row| Some(row.stats.as_ref()?.thunks_forced)),
    },
    Cost {
        title: ["", "image"],
        meaning: "The compiled program, stripped.",
        unit: Unit::Bytes,
        source: Source::Exact(|row| row.image_bytes),
    },
    Cost {
        title: ["literal", "time"],
        meaning: "One published rule at a time.",
        unit: Unit::Seconds,
        source: Source::Timed(|row| row.literal_time),
    },
    Cost {
        title: ["fast", "time"],
        meaning: "The same image, optimized when it is loaded.",
        unit: Unit::Seconds,
        source: Source::Timed(|row| row.fast_time),
    },
];

impl Cost {
    pub fn name(&self) -> String {
        self.title.join(" ").trim_start().to_owned()
    }

    pub fn of(&self, row: &Row) -> Option<f64> {
        match self.source {
            Source::Exact(count) => count(row).map(|count| count as f64),
            Source::Timed(timing) => timing(row).map(|timing| timing.median),
        }
    }

    /// The cost of a whole run.
    pub fn of_finished(&self, row: &Row) -> Option<f64> {
        self.of(row).filter(|_| row.is_finished())
    }

    pub fn show(&self, row: &Row) -> String {
        self.of(row).map_or("–".to_owned(), |amount| self.unit.show(amount))
    }

    /// For a time that was repeated: how far a typical run lies from the median.
    pub fn spread(&self, row: &Row) -> Option<String> {
        let Source::Timed(timing) = self.source else { return None };
        let timing = timing(row).filter(|timing| timing.runs > 1 && timing.median > 0.0)?;
        Some(format!("±{:.0}%", 100.0 * timing.deviation / timing.median))
    }

    /// Whether no finished row costs less than this one, and some other costs more or is unfinished.
    pub fn is_best(&self, row: &Row, rows: &[Row]) -> bool {
        let Some(own) = self.of_finished(row) else { return false };
        let others = || rows.iter().map(|other| self.of_finished(other));
        others().flatten().all(|other| own <= other) && others().any(|other| other != Some(own))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_keep_three_digits_across_the_borders_of_units() {
        assert_eq!(Unit::Count.show(1_002_003.0), "1,002,003");
        assert_eq!(Unit::Count.brief(999_999.0), "1M");
        assert_eq!(Unit::Bytes.show(0.0), "0 B");
        assert_eq!(Unit::Bytes.show(1023.0), "1,023 B");
        assert_eq!(Unit::Bytes.show(10.0 * 1024.0), "10 KiB");
        assert_eq!(Unit::Seconds.show(0.012_345), "12.3 ms");
    }
}
