//! One standard input for several runs.

use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Standard input, read only as far as some run asks. Each clone has its own position.
#[derive(Clone, Default)]
pub struct Replay {
    tape: Arc<Mutex<Tape>>,
    position: usize,
}

#[derive(Default)]
struct Tape {
    bytes: Vec<u8>,
    ended: bool,
    reads: u64,
}

impl Replay {
    fn tape(&self) -> MutexGuard<'_, Tape> {
        self.tape.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How often the real input has been read. A run that changes this may have waited.
    pub fn real_reads(&self) -> u64 {
        self.tape().reads
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tape = self.tape();
        if self.position == tape.bytes.len() && !tape.ended && !buffer.is_empty() {
            let count = io::stdin().read(buffer)?;
            tape.bytes.extend_from_slice(&buffer[..count]);
            tape.ended = count == 0;
            tape.reads += 1;
        }
        let count = (&tape.bytes[self.position..]).read(buffer)?;
        drop(tape);
        self.position += count;
        Ok(count)
    }
}
