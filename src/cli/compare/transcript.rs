//! The outputs of a compared run, kept in bounded space.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What was written to a stream: its beginning, and enough of the rest to tell it from another.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    head: Vec<u8>,
    rest: DefaultHasher,
    length: u64,
}

impl Transcript {
    const HEAD_SIZE: usize = 64 << 10;

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The beginning, with `…` if there was more.
    pub fn text(&self) -> String {
        let more = if self.length > self.head.len() as u64 { "…" } else { "" };
        String::from_utf8_lossy(&self.head).into_owned() + more
    }

    /// The number of the first line in which two differ, if that is in their beginnings.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        let shared = self.head.iter().zip(&other.head).take_while(|(own, other)| own == other);
        (self.head != other.head).then(|| 1 + shared.filter(|&(&byte, _)| byte == b'\n').count())
    }
}

impl PartialEq for Transcript {
    fn eq(&self, other: &Self) -> bool {
        (self.length, &self.head, self.rest.finish())
            == (other.length, &other.head, other.rest.finish())
    }
}

impl Eq for Transcript {}

impl Write for Transcript {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (head, rest) = bytes.split_at(bytes.len().min(Self::HEAD_SIZE - self.head.len()));
        self.head.extend_from_slice(head);
        // A hasher need not give one hash for all the ways to cut the same bytes into slices.
        rest.iter().for_each(|&byte| self.rest.write_u8(byte));
        self.length += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A writer for a run to own, whose transcript is taken afterwards.
#[derive(Clone, Default)]
pub struct Recorder(Arc<Mutex<Transcript>>);

impl Recorder {
    pub fn take(&self) -> Transcript {
        std::mem::take(&mut lock(&self.0))
    }
}

impl Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
