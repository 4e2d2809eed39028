//! Rows as an aligned table. They are written a page at a time, and a column only ever widens.

use super::rows::Sheet;
use crate::terminal::inert;
use landin_format::Machine;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

const PAGE_ROWS: usize = 256;
const GAP: usize = 2;

pub struct Table<W> {
    out: W,
    widths: Vec<usize>,
    /// The last cell of a row takes no part in the alignment.
    page: Vec<Vec<String>>,
}

impl<W: Write> Table<W> {
    pub fn new(out: W) -> Self {
        Table { out, widths: Vec::new(), page: Vec::new() }
    }

    fn write_page(&mut self) -> io::Result<()> {
        for row in &self.page {
            for (width, cell) in self.widths.iter_mut().zip(&row[..row.len() - 1]) {
                *width = cell.width().max(*width);
            }
        }
        for row in self.page.drain(..) {
            let mut line = format!("{:>1$}{2:GAP$}", row[0], self.widths[0], "");
            for (cell, width) in row.iter().zip(&self.widths).skip(1) {
                line += cell;
                line += &" ".repeat(width.saturating_sub(cell.width()) + GAP);
            }
            writeln!(self.out, "{}", line.trim_end())?;
        }
        self.out.flush()
    }
}

impl<W: Write> Sheet for Table<W> {
    fn begin(&mut self, _: Machine, columns: Vec<String>) -> io::Result<()> {
        self.widths = vec![0; columns.len()];
        self.row(columns)
    }

    fn row(&mut self, cells: Vec<String>) -> io::Result<()> {
        self.page.push(cells.iter().map(|cell| inert(cell)).collect());
        if self.page.len() < PAGE_ROWS { Ok(()) } else { self.write_page() }
    }

    fn note(&mut self, text: String) -> io::Result<()> {
        self.row(vec![String::new(), text])
    }

    fn end(&mut self, lines: Vec<String>) -> io::Result<()> {
        self.write_page()?;
        lines.iter().try_for_each(|line| writeln!(self.out, "{}", inert(line)))
    }
}
