//! The bytes of an image, as `spec/image.md` lays them out.
//!
//! ```text
//! [#! line]  magic  version  length  machine  (number size content)*  checksum
//!            └──────────────── covered by the checksum ────────────┘
//! ```
//!
//! A program has one encoding, whatever the numbers of its blocks and constants in memory, and the
//! decoder refuses any other. So decoding and then encoding gives back the same bytes.

mod code;
mod constants;
mod debug;
mod interface;
mod wire;

use crate::limits::MAX_FILE_SIZE;
use crate::{Draft, Image, LoadError, Machine, UnknownSection, foreign_kind};
use byteorder::{ByteOrder, LittleEndian};
use wire::{Reader, Writer};

/// The version of the image format that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = 1;

/// No text and no closed packed λ-term starts with its first byte. The line end shows a transfer
/// in text mode.
const MAGIC: &[u8; 6] = b"\x89LBC\r\n";
const VERSION_AT: usize = 6;
const LENGTH_AT: usize = 8;
const MACHINE_AT: usize = 12;
const HEADER_SIZE: usize = 13;
const CHECKSUM_SIZE: usize = 4;

/// The sections that this release knows. The discriminant is the number in an image.
#[derive(Clone, Copy)]
enum Known {
    Constants = 0x01,
    Code = 0x02,
    Result = 0x03,
    Imports = 0x04,
    Exports = 0x05,
    Positions = 0x80,
    Names = 0x81,
}

/// The size of one section of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Section {
    pub number: u8,
    pub name: &'static str,
    /// Of its content, in bytes.
    pub size: usize,
}

impl Known {
    const ALL: [(Known, &'static str); 7] = [
        (Self::Constants, "constants"),
        (Self::Code, "code"),
        (Self::Result, "result"),
        (Self::Imports, "imports"),
        (Self::Exports, "exports"),
        (Self::Positions, "positions"),
        (Self::Names, "names"),
    ];

    fn find(number: u8) -> Option<(Known, &'static str)> {
        Self::ALL.into_iter().find(|&(known, _)| known as u8 == number)
    }
}

/// Whether a file with these first bytes means to be an image. It may still be cut or damaged.
pub fn is_image(bytes: &[u8]) -> bool {
    split_shebang(bytes).1.starts_with(&MAGIC[..4])
}

/// Makes the length and checksum of an image agree with its other bytes, so that a test or a
/// fuzzer can reach the checks behind them.
pub fn repair_checksum(bytes: &mut [u8]) {
    let start = bytes.len() - split_shebang(bytes).1.len();
    let image = &mut bytes[start..];
    let length = image.len();
    if length >= HEADER_SIZE + CHECKSUM_SIZE {
        LittleEndian::write_u32(&mut image[LENGTH_AT..], length as u32);
        let (covered, checksum) = image.split_at_mut(length - CHECKSUM_SIZE);
        LittleEndian::write_u32(checksum, crc32fast::hash(covered));
    }
}

impl Image {
    /// The bytes of its file.
    pub fn encode(&self) -> Vec<u8> {
        let mut file = Writer::default();
        if let Some(line) = &self.shebang {
            file.raw(&[b"#!", &line[..], b"\n"].concat());
        }
        let mut header = [0; HEADER_SIZE];
        header[..VERSION_AT].copy_from_slice(MAGIC);
        LittleEndian::write_u16(&mut header[VERSION_AT..], FORMAT_VERSION);
        header[MACHINE_AT] = self.machine as u8;
        file.raw(&header);
        for (number, content) in self.section_contents() {
            file.byte(number);
            file.bytes(&content);
        }
        file.raw(&[0; CHECKSUM_SIZE]);
        let mut bytes = file.finish();
        repair_checksum(&mut bytes);
        bytes
    }

    /// The sections of its file, in order.
    pub fn sections(&self) -> Vec<Section> {
        let section = |(number, content): (u8, Vec<u8>)| {
            let name = Known::find(number).map_or("unknown", |(_, name)| name);
            Section { number, name, size: content.len() }
        };
        self.section_contents().map(section).collect()
    }

    /// A known section that would say nothing is left out.
    fn section_contents(&self) -> impl Iterator<Item = (u8, Vec<u8>)> {
        let order = code::block_order(self);
        let (code, pool) = code::write(self, &order);
        let known = [
            (Known::Constants, constants::write(&pool)),
            (Known::Code, code),
            (Known::Result, interface::write_result(&self.result)),
            (Known::Imports, interface::write_signatures(&self.imports)),
            (Known::Exports, interface::write_signatures(&self.exports)),
            (Known::Positions, debug::write_positions(self, &order)),
            (Known::Names, debug::write_names(self, &order)),
        ];
        let known = known.into_iter().map(|(known, content)| (known as u8, content.finish()));
        let unknown = self.unknown_sections.iter().map(|each| (each.number, each.content.to_vec()));
        known.filter(|(_, content)| !content.is_empty()).chain(unknown)
    }

    /// Reads and verifies the bytes of a file.
    pub fn decode(bytes: &[u8]) -> Result<Image, LoadError> {
        if bytes.len() > MAX_FILE_SIZE {
            return Err(LoadError::TooLarge);
        }
        let (shebang, image) = split_shebang(bytes);
        if !MAGIC.starts_with(&image[..image.len().min(MAGIC.len())]) || image.is_empty() {
            let alike = image.iter().zip(MAGIC).filter(|(found, wanted)| found == wanted).count();
            return Err(match foreign_kind(bytes) {
                _ if alike >= 4 => LoadError::Damaged("its first bytes have been changed"),
                Some(kind) => LoadError::NotAnImage(kind),
                None if shebang.is_some() => LoadError::NotAnImage("a script"),
                None if str::from_utf8(bytes).is_ok() => LoadError::NotAnImage("text"),
                None => LoadError::NotAnImage("a file of unknown kind"),
            });
        }
        let covered = check_frame(image)?;
        let mut reader =
            Reader::new(&covered[MACHINE_AT..], bytes.len() - image.len() + MACHINE_AT);
        let draft = read_sections(&mut reader)?;
        Ok(Draft { shebang: shebang.map(Box::from), ..draft }.verify()?)
    }
}

/// What follows `#!` on the first line, and the bytes after that line.
fn split_shebang(bytes: &[u8]) -> (Option<&[u8]>, &[u8]) {
    let Some(rest) = bytes.strip_prefix(b"#!") else { return (None, bytes) };
    match rest.iter().position(|&byte| byte == b'\n') {
        Some(end) => (Some(&rest[..end]), &rest[end + 1..]),
        None => (Some(rest), &[]),
    }
}

/// Checks the version, length and checksum, and gives the bytes that the checksum covers.
fn check_frame(image: &[u8]) -> Result<&[u8], LoadError> {
    // The version comes first, since a later one may frame its images in another way.
    match image.get(VERSION_AT..LENGTH_AT).map(LittleEndian::read_u16) {
        Some(FORMAT_VERSION) | None => {}
        Some(0) => return Err(LoadError::Damaged("its format version is 0")),
        Some(found) => return Err(LoadError::NewerVersion { found, supported: FORMAT_VERSION }),
    }
    let least = HEADER_SIZE + CHECKSUM_SIZE;
    let stated = image.get(LENGTH_AT..MACHINE_AT).map(LittleEndian::read_u32);
    let expected = stated.map_or(least, |length| length as usize).max(least);
    if image.len() < expected {
        return Err(LoadError::Cut { found: image.len(), expected });
    }
    let (covered, checksum) = image[..expected].split_at(expected - CHECKSUM_SIZE);
    if crc32fast::hash(covered) != LittleEndian::read_u32(checksum) {
        return Err(LoadError::Damaged("its checksum does not match its content"));
    }
    if stated != Some(image.len() as u32) {
        return Err(LoadError::Damaged("other bytes follow its end"));
    }
    Ok(covered)
}

fn read_sections(reader: &mut Reader) -> Result<Draft, LoadError> {
    let number = reader.byte()?;
    let machine = Machine::ALL.iter().find(|&&machine| machine as u8 == number);
    let machine = *machine.ok_or(LoadError::Unknown { what: "machine", number })?;
    let mut draft = Draft::new(machine, Default::default(), crate::BlockId(0));
    let mut previous = None;
    while !reader.is_done() {
        let number = reader.byte()?;
        reader.require(previous < Some(number), "the sections are out of order")?;
        previous = Some(number);
        let mut content = reader.section()?;
        let Some((known, _)) = Known::find(number) else {
            if number < UnknownSection::FIRST {
                return Err(LoadError::Unknown { what: "section", number });
            }
            draft.unknown_sections.push(UnknownSection { number, content: content.rest().into() });
            continue;
        };
        match known {
            Known::Constants => draft.constants = constants::read(&mut content)?,
            Known::Code => code::read(&mut content, &mut draft)?,
            Known::Result => draft.result = interface::read_result(&mut content)?,
            Known::Imports => draft.imports = interface::read_signatures(&mut content)?,
            Known::Exports => draft.exports = interface::read_signatures(&mut content)?,
            Known::Positions => debug::read_positions(&mut content, &mut draft.debug)?,
            Known::Names => debug::read_names(&mut content, &mut draft.debug)?,
        }
        content.require(content.is_done(), "a section is longer than its content")?;
    }
    reader.require(draft.code.block_count() > 0, "there is no code section")?;
    Ok(draft)
}
