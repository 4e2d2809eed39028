//! Why a file gives no image.

use crate::VerifyError;
use crate::limits::MAX_FILE_SIZE;

/// Why a file gives no image. A message does not name the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20)]
    TooLarge,
    #[error("this is {0}, not a landin image")]
    NotAnImage(&'static str),
    #[error(
        "the image has format version {found}, but this landin reads only up to version \
         {supported}; install a newer landin"
    )]
    NewerVersion { found: u16, supported: u16 },
    #[error("the image is cut short: it has {found} bytes, but needs {expected}")]
    Cut { found: usize, expected: usize },
    #[error("the image is damaged: {0}")]
    Damaged(&'static str),
    #[error("the image needs {what} {number:#04x}, which this landin does not know")]
    Unknown { what: &'static str, number: u8 },
    #[error("the image is malformed at byte {offset}: {cause}")]
    Malformed { offset: usize, cause: &'static str },
    #[error("the image is invalid: {0}")]
    Invalid(#[from] VerifyError),
}

/// What a file is, such as "an OCaml object file (.cmo)", if it is of a well-known kind that
/// holds no program for landin.
pub fn foreign_kind(bytes: &[u8]) -> Option<&'static str> {
    const BY_MAGIC: &[(&[u8], &str)] = &[
        (b"Caml1999O", "an OCaml object file (.cmo)"),
        (b"Caml1999I", "an OCaml interface file (.cmi)"),
        (b"Caml1999A", "an OCaml library (.cma)"),
        (b"Caml1999", "a file made by the OCaml compiler"),
        (b"\x7fELF", "a native executable or object file (ELF)"),
        (b"\xcf\xfa\xed\xfe", "a native executable (Mach-O)"),
        (b"\xca\xfe\xba\xbe", "a Java class file or a macOS executable"),
        (b"MZ\x90\0", "a Windows executable"),
        (b"MZx\0", "a Windows executable"),
        (b"\0asm", "a WebAssembly module"),
        (b"\x1bLua", "Lua bytecode"),
        (b"!<arch>\n", "a static library"),
        (b"PK\x03\x04", "a zip archive"),
        (b"\x1f\x8b\x08", "a gzip archive"),
        (b"\x89PNG", "a PNG picture"),
        (b"\xff\xd8\xff", "a JPEG picture"),
        (b"%PDF-", "a PDF document"),
    ];
    if bytes.is_empty() {
        return Some("an empty file");
    }
    // Such a file starts as a script or as a native executable, and has its magic last.
    if bytes.last_chunk::<12>().is_some_and(|trailer| trailer.starts_with(b"Caml1999X")) {
        return Some("an OCaml bytecode executable");
    }
    BY_MAGIC.iter().find(|(magic, _)| bytes.starts_with(magic)).map(|&(_, kind)| kind)
}
