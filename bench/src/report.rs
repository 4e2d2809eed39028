//! What was measured. This is also the form of `report.json`.
//!
//! Every ratio is a contender's figure over that of the first contender in its row.

use crate::race::{Contender, Sample};
use crate::ratio::{Spread, geometric_mean};
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Serialize)]
pub struct Report {
    pub hardware: String,
    pub rounds: u32,
    pub versions: BTreeMap<&'static str, String>,
    /// The peers that are not installed.
    pub skipped: Vec<&'static str>,
    pub sections: Vec<Section>,
}

impl Report {
    pub fn new(rounds: u32, landin_version: String) -> Self {
        let versions = BTreeMap::from([("landin", landin_version)]);
        Self { hardware: hardware(), rounds, versions, skipped: Vec::new(), sections: Vec::new() }
    }
}

fn hardware() -> String {
    let description = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model =
        description.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let processor = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    format!("{processor}, {cores} cores, {}", std::env::consts::OS)
}

#[derive(Serialize)]
pub struct Section {
    pub title: &'static str,
    /// Whether the chart shows landin's speed beside the first peer.
    #[serde(skip)]
    pub charted: bool,
    /// Whether the tables leave out memory and file size.
    #[serde(skip)]
    pub time_only: bool,
    pub rows: Vec<Row>,
    /// The workloads that did not build, or ran wrong, each with the cause.
    pub failures: Vec<String>,
    pub targets: Vec<Target>,
}

impl Section {
    pub fn new(title: &'static str) -> Self {
        Self {
            title,
            charted: false,
            time_only: false,
            rows: Vec::new(),
            failures: Vec::new(),
            targets: Vec::new(),
        }
    }

    /// The labels of all contenders but the first, in order.
    pub fn rivals(&self) -> Vec<&str> {
        let mut labels = Vec::new();
        for cell in self.rows.iter().flat_map(|row| &row.cells[1..]) {
            if !labels.contains(&cell.contender.as_str()) {
                labels.push(&cell.contender);
            }
        }
        labels
    }

    /// The rows in which a contender ran, each with its cell.
    pub fn column(&self, contender: &str) -> impl Iterator<Item = (&Row, &Cell)> {
        self.rows.iter().filter_map(move |row| Some((row, row.cell(contender)?)))
    }

    /// The geometric mean of a contender's time ratios.
    pub fn mean_time_ratio(&self, contender: &str) -> Option<f64> {
        geometric_mean(self.column(contender).map(|(_, cell)| cell.time_ratio.median))
    }

    /// Holds a figure against its bound, if it could be measured.
    pub fn aim(&mut self, what: impl Into<String>, figure: Option<f64>, bound: Bound) {
        if let Some(figure) = figure {
            let met = self.failures.is_empty() && bound.admits(figure);
            self.targets.push(Target { what: what.into(), figure, bound, met });
        }
    }

    /// Holds the worst of some workloads' figures against a bound, and names the workload.
    pub fn aim_each(&mut self, what: &str, figures: Vec<(String, f64)>, bound: Bound) {
        let figures = figures.into_iter();
        let worst = match bound {
            Bound::AtLeast(_) => figures.min_by(|a, b| a.1.total_cmp(&b.1)),
            Bound::AtMost(_) => figures.max_by(|a, b| a.1.total_cmp(&b.1)),
        };
        if let Some((workload, figure)) = worst {
            self.aim(format!("{what}, at worst ({workload})"), Some(figure), bound);
        }
    }

    /// A figure for each row in which `contender` ran, from the first cell and the contender's.
    pub fn each(
        &self,
        contender: &str,
        figure: impl Fn(&Cell, &Cell) -> f64,
    ) -> Vec<(String, f64)> {
        let cells = self.column(contender);
        cells.map(|(row, cell)| (row.workload.clone(), figure(&row.cells[0], cell))).collect()
    }
}

#[derive(Serialize)]
pub struct Row {
    pub workload: String,
    pub cells: Vec<Cell>,
}

impl Row {
    pub fn new(workload: &str, contenders: &[Contender], samples: &[Vec<Sample>]) -> Self {
        let cell = |(contender, own): (&Contender, &Vec<Sample>)| {
            let rounds = || own.iter().zip(&samples[0]);
            let sizes = contender.file_bytes.zip(contenders[0].file_bytes);
            Cell {
                contender: contender.label.clone(),
                seconds: Spread::of(own.iter().map(|sample| sample.seconds)),
                peak_bytes: Spread::of(own.iter().map(|sample| sample.peak_bytes as f64)),
                file_bytes: contender.file_bytes,
                time_ratio: Spread::of(rounds().map(|(own, first)| own.seconds / first.seconds)),
                memory_ratio: Spread::of(
                    rounds().map(|(own, first)| own.peak_bytes as f64 / first.peak_bytes as f64),
                ),
                size_ratio: sizes.map(|(own, first)| own as f64 / first as f64),
            }
        };
        Self {
            workload: workload.to_owned(),
            cells: contenders.iter().zip(samples).map(cell).collect(),
        }
    }

    pub fn cell(&self, contender: &str) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.contender == contender)
    }
}

/// One contender on one workload. Ratios are taken round by round.
#[derive(Serialize)]
pub struct Cell {
    pub contender: String,
    pub seconds: Spread,
    pub peak_bytes: Spread,
    pub file_bytes: Option<u64>,
    pub time_ratio: Spread,
    pub memory_ratio: Spread,
    pub size_ratio: Option<f64>,
}

/// A figure that the project aims at.
#[derive(Serialize)]
pub struct Target {
    pub what: String,
    pub figure: f64,
    pub bound: Bound,
    /// False also when a workload of its section failed.
    pub met: bool,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
}

impl Bound {
    fn admits(self, figure: f64) -> bool {
        match self {
            Self::AtLeast(least) => figure >= least,
            Self::AtMost(greatest) => figure <= greatest,
        }
    }
}
