//! Images in files: loading through a mapping, and writing all or nothing.

use crate::limits::MAX_FILE_SIZE;
use crate::{Image, LoadError};
use memmap2::Mmap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

impl Image {
    /// Maps a file, decodes and verifies it, and lets the mapping go.
    pub fn load(path: &Path) -> Result<Image, LoadError> {
        if path.is_dir() {
            return Err(LoadError::NotAnImage("a folder"));
        }
        let file = File::open(path)?;
        if let Some(mapping) = map(&file) {
            return Image::decode(&mapping);
        }
        let mut bytes = Vec::new();
        file.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Image::decode(&bytes)
    }

    /// Writes its file with [`write_atomically`]. With a `#!` line, the file is executable.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let bytes = self.encode();
        if bytes.len() > MAX_FILE_SIZE {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, LoadError::TooLarge));
        }
        write_atomically(path, &bytes, self.shebang.is_some())
    }
}

/// A pipe, a device and an empty file have no mapping.
#[allow(unsafe_code)]
fn map(file: &File) -> Option<Mmap> {
    file.metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() > 0)?;
    // SAFETY: no program may write the file in place while it is mapped; landin itself replaces
    // images by renaming. The mapping lasts only as long as the decoder, which copies all that it
    // keeps before the verifier looks at it.
    unsafe { Mmap::map(file) }.ok()
}

/// Gives a file new content. If that fails or is interrupted, an earlier file stays whole.
///
/// A symbolic link is followed. A device or a pipe cannot be replaced, and is written directly.
pub fn write_atomically(path: &Path, bytes: &[u8], executable: bool) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return OpenOptions::new().write(true).open(path)?.write_all(bytes);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let (mut file, temporary) = create_beside(&path, executable)?;
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&temporary);
    })
}

/// A new file in the folder of `path`, from where renaming is atomic.
fn create_beside(path: &Path, executable: bool) -> io::Result<(File, PathBuf)> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    if executable {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut attempt = 0;
    loop {
        let temporary =
            path.with_file_name(format!(".landin-{}-{attempt}.tmp", std::process::id()));
        match options.open(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
            opened => return opened.map(|file| (file, temporary)),
        }
    }
}
