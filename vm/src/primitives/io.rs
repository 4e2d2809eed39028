//! All that a program can reach outside itself: its streams, its arguments and its imports.

use super::Outcome;
use crate::engine::{Runtime, Stop};
use crate::heap::Value;
use crate::streams::Channel;

/// The longest cause that a program may give for being stuck.
const MAX_CAUSE: usize = 1 << 10;

impl Runtime {
    #[inline]
    fn channel(&self, stream: Value) -> Result<Channel, Stop> {
        match stream.as_int() {
            Some(1) => Ok(Channel::Output),
            Some(2) => Ok(Channel::Error),
            _ => Err(self.expected("stream 1 or 2", stream)),
        }
    }

    #[inline]
    pub(super) fn write_byte(&mut self, stream: Value, byte: Value) -> Outcome {
        self.streams.write(self.channel(stream)?, &[self.low_bits(byte)? as u8])?;
        Ok(Value::UNIT)
    }

    pub(super) fn write_string(&mut self, stream: Value, text: Value) -> Outcome {
        let channel = self.channel(stream)?;
        self.pay_words(self.text(text)?.len() / 8)?;
        self.streams.write(channel, self.heap.as_text(text).unwrap_or_default())?;
        Ok(Value::UNIT)
    }

    pub(super) fn flush(&mut self, stream: Value) -> Outcome {
        self.channel(stream)?;
        self.streams.flush().map(|()| Value::UNIT)
    }

    /// The text stays in the stream's buffer until its string is made, so a stop loses none.
    pub(super) fn read_until(&mut self, delimiter: Value, limit: Value) -> Outcome {
        let delimiter = u8::try_from(self.quantity(delimiter)?).ok();
        let limit = self.quantity(limit)?.max(0) as usize;
        let mut length = 0;
        loop {
            let available = self.streams.available();
            let fresh = &available[length..available.len().min(limit)];
            let found = delimiter.and_then(|end| fresh.iter().position(|&byte| byte == end));
            let count = found.map_or(fresh.len(), |at| at + 1);
            length += count;
            self.pay_words(count / 8)?;
            if found.is_some() || length == limit {
                break;
            }
            // The buffer may double, and the string is a copy of it.
            self.heap.reserve(3 * length)?;
            self.poll()?;
            if !self.streams.receive()? {
                break;
            }
        }
        let text = self.heap.string(&self.streams.available()[..length])?;
        self.streams.take(length);
        Ok(text)
    }

    pub(super) fn program_arguments(&mut self) -> Outcome {
        self.afford(self.arguments.iter().map(|argument| argument.len() + 32).sum())?;
        let strings = self.arguments.iter().map(|argument| self.heap.string(argument));
        let strings = strings.collect::<Result<Vec<_>, _>>()?;
        Ok(self.heap.array(&strings))
    }

    /// The cause is the image's text, so it may not steer a terminal.
    pub(super) fn stuck_because(&self, cause: Value) -> Stop {
        self.text(cause).map_or_else(std::convert::identity, |cause| {
            let cause = String::from_utf8_lossy(&cause[..cause.len().min(MAX_CAUSE)]);
            Stop::Stuck(cause.replace(char::is_control, " ").into())
        })
    }
}
