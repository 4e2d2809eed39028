//! `landin bundle`: makes a standalone executable, by appending an image to a copy of landin.
//!
//! ```text
//! landin's executable   image   fuel  max-memory  max-stack  image size   magic
//!                               └────── little-endian, 64 bits ──────┘    8 bytes
//! ```
//!
//! At its start landin looks for the magic at its own end. The trailer is only ever read by the
//! executable that wrote it, so it needs no version.

use crate::build::{refuse_input, unwritable};
use crate::failure::Failure;
use crate::flags::Target;
use crate::input::Input;
use crate::limits::LimitFlags;
use crate::run::{Job, require_no_host};
use byteorder::{ByteOrder, LittleEndian};
use clap::ValueHint;
use landin_format::{Image, write_atomically};
use landin_vm::{Engine, Limits, Printing};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::process::ExitCode;

const MAGIC: &[u8; 8] = b"\x89LBUNDLE";
const FIELDS_SIZE: usize = 4 * 8;
const TRAILER_SIZE: usize = FIELDS_SIZE + MAGIC.len();
const NO_FUEL_LIMIT: u64 = u64::MAX;

#[derive(clap::Args)]
pub struct Args {
    /// The executable to write
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    #[command(flatten)]
    target: Target,
    /// Leave out names and source positions
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let program = args.input.read()?;
    refuse_input(&args.input, &args.output)?;
    let image = program.into_shipped_image(args.target.machine, args.strip)?;
    require_no_host(&image)?;
    let own = std::env::current_exe().map_err(|error| unreadable(&error))?;
    if args.output.is_file() && same_file::is_same_file(&own, &args.output).unwrap_or(false) {
        return Err(Failure::refused(format!(
            "the output {} is landin itself",
            args.output.display()
        )));
    }

    let mut bundle = std::fs::read(own).map_err(|error| unreadable(&error))?;
    let image = image.encode();
    let Limits { fuel, max_memory, max_stack } = args.limits.limits();
    let fields =
        [fuel.unwrap_or(NO_FUEL_LIMIT), max_memory as u64, max_stack as u64, image.len() as u64];
    let mut encoded = [0; FIELDS_SIZE];
    LittleEndian::write_u64_into(&fields, &mut encoded);
    bundle.extend([&image[..], &encoded, MAGIC].concat());
    write_atomically(&args.output, &bundle, true)
        .map_err(|error| unwritable(&args.output, &error))?;
    Ok(ExitCode::SUCCESS)
}

/// Runs the program that this executable carries, if it carries one.
pub fn run_own() -> Option<Result<ExitCode, Failure>> {
    let mut file = File::open(std::env::current_exe().ok()?).ok()?;
    let end = file.seek(SeekFrom::End(-(TRAILER_SIZE as i64))).ok()?;
    let mut trailer = [0; TRAILER_SIZE];
    file.read_exact(&mut trailer).ok()?;
    let mut fields = [0; 4];
    LittleEndian::read_u64_into(trailer.strip_suffix(MAGIC)?, &mut fields);
    let [fuel, max_memory, max_stack, size] = fields;

    let job = Job {
        engine: Engine::Fast,
        limits: Limits {
            fuel: Some(fuel).filter(|&fuel| fuel != NO_FUEL_LIMIT),
            max_memory: max_memory as usize,
            max_stack: max_stack as usize,
        },
        arguments: std::env::args_os().collect(),
        printing: Printing::default(),
        stats: None,
        count_opcodes: false,
    };
    Some(read_image(file, end, size).and_then(|image| job.execute(image)))
}

fn read_image(mut file: File, end: u64, size: u64) -> Result<Image, Failure> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(end.saturating_sub(size)))
        .and_then(|_| file.take(size).read_to_end(&mut bytes))
        .map_err(|error| unreadable(&error))?;
    Image::decode(&bytes)
        .map_err(|cause| Failure::refused(format!("the program in this executable: {cause}")))
}

fn unreadable(error: &io::Error) -> Failure {
    Failure::cannot("read this executable", error)
}
