//! The other implementations: how to find them, build for them and run them.
//!
//! A build is kept until its source or the peer's version changes.

use crate::race::{Contender, output_of};
use anyhow::Result;
use clap::ValueEnum;
use std::fs;
use std::path::Path;
use std::process::Command;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    /// OCaml's bytecode interpreter
    Ocamlrun,
    /// OCaml's native compiler
    Ocamlopt,
    /// OCaml's toplevel, from source
    Ocaml,
    /// GHC's native code, unoptimized
    #[value(name = "ghc-O0")]
    GhcO0,
    /// GHC's native code, optimized
    #[value(name = "ghc-O2")]
    GhcO2,
    /// GHC's bytecode interpreter, from source
    Runghc,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ocamlrun => "ocamlrun",
            Self::Ocamlopt => "ocamlopt",
            Self::Ocaml => "ocaml",
            Self::GhcO0 => "ghc -O0",
            Self::GhcO2 => "ghc -O2",
            Self::Runghc => "runghc",
        }
    }

    /// The program that reads the source.
    pub fn tool(self) -> &'static str {
        match self {
            Self::Ocamlrun => "ocamlc",
            Self::GhcO0 | Self::GhcO2 => "ghc",
            Self::Ocamlopt | Self::Ocaml | Self::Runghc => self.name(),
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Ocamlrun | Self::Ocamlopt | Self::Ocaml => "ml",
            Self::GhcO0 | Self::GhcO2 | Self::Runghc => "hs",
        }
    }

    /// The compiler's flags; `None` for a peer that runs the source.
    fn flags(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Ocamlrun | Self::Ocamlopt => Some(&[]),
            Self::GhcO0 => Some(&["-O0"]),
            Self::GhcO2 => Some(&["-O2"]),
            Self::Ocaml | Self::Runghc => None,
        }
    }
}

pub struct Installed {
    pub peer: Peer,
    pub version: String,
}

/// Sorts the wanted peers, or all if none is named, into the installed and the missing.
pub fn installed(wanted: &[Peer]) -> (Vec<Installed>, Vec<Peer>) {
    let (mut found, mut missing) = (Vec::new(), Vec::new());
    for &peer in if wanted.is_empty() { Peer::value_variants() } else { wanted } {
        match output_of(Command::new(peer.tool()).arg("--version")) {
            Ok(line) => {
                let version = line.rsplit(' ').next().unwrap_or_default().to_owned();
                found.push(Installed { peer, version });
            }
            Err(_) => missing.push(peer),
        }
    }
    (found, missing)
}

impl Installed {
    /// Builds the twin of a workload in the peer's language, under `cache`.
    pub fn contender(&self, workload: &Path, cache: &Path) -> Result<Contender> {
        let peer = self.peer;
        let source = workload.with_extension(peer.extension());
        let Some(flags) = peer.flags() else {
            return Ok(Contender::new(peer.name(), peer.tool()).args([source]));
        };
        let folder = cache
            .join(format!("{}{}-{}", peer.tool(), flags.concat(), self.version))
            .join(source.file_stem().unwrap_or_default());
        let copy = folder.join("main").with_extension(peer.extension());
        let program = folder.join("main.exe");
        let text = fs::read(&source)?;
        if !program.exists() || fs::read(&copy).ok().as_ref() != Some(&text) {
            if folder.exists() {
                fs::remove_dir_all(&folder)?;
            }
            fs::create_dir_all(&folder)?;
            fs::write(&copy, text)?;
            output_of(Command::new(peer.tool()).args(flags).arg(&copy).arg("-o").arg(&program))?;
        }
        let contender = match peer {
            Peer::Ocamlrun => Contender::new(peer.name(), "ocamlrun").args([&program]),
            _ => Contender::new(peer.name(), &program),
        };
        contender.shipping(&program)
    }
}
