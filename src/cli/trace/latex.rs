//! Rows as a LaTeX document, which needs only packages that every installation has.
//!
//! It is ASCII, and a program's text reaches it only through [`escape`].

use super::rows::Sheet;
use landin_format::Machine;
use std::io::{self, Write};

/// A table is ended after so many rows, since TeX holds all of a table's widths in memory.
const TABLE_ROWS: usize = 1000;
/// The most characters of a note or a closing line.
const LINE_CHARACTERS: usize = 4000;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[a4paper,landscape,margin=12mm,includefoot]{geometry}
\usepackage{array,longtable}
\newcolumntype{S}[1]{>{\raggedright\arraybackslash\hangindent=1em}p{#1\linewidth}}
\newcolumntype{N}[1]{>{\raggedleft\arraybackslash}p{#1\linewidth}}
\newcommand{\cell}[1]{\makebox[0.525em]{#1}}
\newcommand{\bars}[2]{\cell{\smash{\rule[#1]{0.4pt}{#2}}}}
\newcommand{\turn}{\llap{\rule[0.6ex]{0.26em}{0.4pt}}}
\setlength{\tabcolsep}{3pt}
\setlength{\LTleft}{0pt}
\setlength{\parindent}{0pt}
\begin{document}
\ttfamily\scriptsize\frenchspacing\raggedright
";

pub struct Document<'a, W> {
    out: W,
    name: &'a str,
    /// What begins each table.
    opening: String,
    columns: usize,
    rows: usize,
}

impl<'a, W: Write> Document<'a, W> {
    pub fn new(out: W, name: &'a str) -> Self {
        Document { out, name, opening: String::new(), columns: 0, rows: 0 }
    }

    fn line(&mut self, cells: &str) -> io::Result<()> {
        self.rows += 1;
        if self.rows.is_multiple_of(TABLE_ROWS) {
            write!(self.out, "\\end{{longtable}}\n{}", self.opening)?;
        }
        writeln!(self.out, "{cells} \\tabularnewline")
    }
}

fn joined(cells: &[String]) -> String {
    cells.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(" & ")
}

/// A long text, cut to a length that TeX can take, which may break anywhere.
fn paragraph(text: &str) -> String {
    let mut characters = text.chars();
    let kept: Vec<_> = characters.by_ref().take(LINE_CHARACTERS).collect();
    let chunks = kept.chunks(16).map(|chunk| escape(&String::from_iter(chunk)));
    chunks.chain(characters.next().map(|_| escape("…"))).collect::<Vec<_>>().join("\\allowbreak{}")
}

impl<W: Write> Sheet for Document<'_, W> {
    fn begin(&mut self, machine: Machine, columns: Vec<String>) -> io::Result<()> {
        self.columns = columns.len();
        let states =
            format!("S{{{:.3}}}", 0.85 / (self.columns - 2) as f64).repeat(self.columns - 2);
        let head = joined(&columns);
        self.opening = format!(
            "\\begin{{longtable}}{{N{{0.035}}S{{0.055}}{states}}}\n{head} \\tabularnewline\\hline\\endhead\n"
        );
        let title = format!("{{\\normalsize {} on {machine}\\par}}", paragraph(self.name));
        write!(self.out, "{PREAMBLE}{title}\n{}", self.opening)
    }

    fn row(&mut self, cells: Vec<String>) -> io::Result<()> {
        self.line(&joined(&cells))
    }

    fn note(&mut self, text: String) -> io::Result<()> {
        let spanned = self.columns - 1;
        self.line(&format!(
            "& \\multicolumn{{{spanned}}}{{S{{0.85}}}}{{\\itshape {}}}",
            paragraph(&text)
        ))
    }

    fn end(&mut self, lines: Vec<String>) -> io::Result<()> {
        writeln!(self.out, "\\hline\n\\end{{longtable}}")?;
        lines.iter().try_for_each(|line| writeln!(self.out, "{}\\par", paragraph(line)))?;
        writeln!(self.out, "\\end{{document}}")
    }
}

/// Text that stays text, in a typewriter font.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let symbol = match character {
            'λ' => r"\lambda",
            'Λ' => r"\Lambda",
            'μ' => r"\mu",
            'ε' => r"\varepsilon",
            '•' => r"\bullet",
            '·' => r"\cdot",
            '…' => r"\ldots",
            '↑' => r"\uparrow",
            '↦' => r"\mapsto",
            '⊢' => r"\vdash",
            '⇒' => r"\Rightarrow",
            '‹' => r"\langle",
            '›' => r"\rangle",
            _ => "",
        };
        match character {
            _ if !symbol.is_empty() => escaped += &format!("${{{symbol}}}$"),
            '│' => escaped += r"\bars{-2.4pt}{8pt}",
            '┌' => escaped += r"\bars{-2.4pt}{4.6pt}\turn{}",
            '└' => escaped += r"\bars{0.6ex}{3.8pt}\turn{}",
            // By its place in the font, a character means nothing to TeX, and joins no ligature.
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' | '[' | '*' | '"' => {
                escaped += &format!("{{\\char{}}}", u32::from(character));
            }
            ' '..='~' => escaped.push(character),
            _ => escaped += &format!("<U+{:04X}>", u32::from(character)),
        }
    }
    escaped
}
