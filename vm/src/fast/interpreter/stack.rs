//! The stack of frames. It holds no pointer into itself, so it can move when it grows.

use super::dispatch::Word;
use super::frames::ReturnAddress;
use crate::engine::Stop;
use crate::heap::Value;

pub(super) struct Stack {
    words: Vec<Word>,
    /// The highest that a frame may start. It is raised in small steps, so it tells the peak too.
    reach: usize,
    /// The words past that which a function may touch before it makes a call.
    slack: usize,
}

impl Stack {
    pub fn new(slack: usize) -> Stack {
        let mut stack = Stack { words: Vec::with_capacity(slack + 256), reach: 1, slack };
        stack.words.resize(stack.words.capacity(), Word::uninit());
        stack
    }

    /// Leaves one frame, of one value, and returns where it starts.
    pub fn reset(&mut self, back: ReturnAddress, value: Value) -> usize {
        self.words[0].write(back.bits());
        self.words[1].write(value.bits());
        1
    }

    pub fn at(&mut self, offset: usize) -> *mut Value {
        self.words.as_mut_ptr().wrapping_add(offset).cast()
    }

    pub fn offset(&self, frame: *mut Value) -> usize {
        (frame.addr() - self.words.as_ptr().addr()) / 8
    }

    pub fn limit(&mut self) -> *mut Value {
        self.at(self.reach)
    }

    pub fn peak_bytes(&self) -> u64 {
        self.reach as u64 * 8
    }

    /// Lets a frame start at this offset.
    pub fn reach(&mut self, offset: usize, max_bytes: usize) -> Result<(), Stop> {
        let most = max_bytes / 8;
        if offset <= self.reach {
            return Ok(());
        }
        if offset > most {
            return Err(Stop::Stack);
        }
        let reach = (offset + offset / 32).min(most);
        if reach + self.slack > self.words.len() {
            let length = (2 * reach).min(most) + self.slack;
            self.words.try_reserve_exact(length - self.words.len()).map_err(|_| Stop::Stack)?;
            // SAFETY: the capacity is there, and a `Word` may be uninitialized.
            unsafe { self.words.set_len(length) };
        }
        self.reach = reach;
        Ok(())
    }
}
