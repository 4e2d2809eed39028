//! A run's three streams, with their buffers.
//!
//! Output and error share one buffer, so their readers see them in the order written. It is
//! delivered when it is full, before a read that may block, at a line's end on a terminal or on
//! standard error, when it has waited too long, and when the run asks.

use crate::engine::Stop;
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

/// How much output is held, and how much input is asked for, at a time.
const CHUNK: usize = 32 << 10;
/// How long output may wait in the buffer while the program computes.
const PATIENCE: Duration = Duration::from_millis(40);

/// A stream to write to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Channel {
    Output,
    Error,
}

/// The standard input, output and error of a run.
pub struct Streams {
    input: Box<dyn Read + Send>,
    output: Box<dyn Write + Send>,
    error: Box<dyn Write + Send>,
    output_is_terminal: bool,
    /// Input that has been read. The program has taken what lies before `taken`.
    received: Vec<u8>,
    taken: usize,
    /// What was written to `channel` and is not yet delivered.
    pending: Vec<u8>,
    channel: Channel,
    /// When a poll first found that.
    waiting_since: Option<Instant>,
}

impl Streams {
    /// Streams of the host's own.
    pub fn new(
        input: impl Read + Send + 'static,
        output: impl Write + Send + 'static,
        error: impl Write + Send + 'static,
    ) -> Streams {
        Streams {
            input: Box::new(input),
            output: Box::new(output),
            error: Box::new(error),
            output_is_terminal: false,
            received: Vec::new(),
            taken: 0,
            pending: Vec::new(),
            channel: Channel::Output,
            waiting_since: None,
        }
    }

    /// Whether to deliver output at each line's end, as a terminal needs.
    pub fn by_lines(self, output_is_terminal: bool) -> Streams {
        Streams { output_is_terminal, ..self }
    }

    #[inline]
    pub(crate) fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        if channel != self.channel || self.pending.len() + bytes.len() > CHUNK {
            self.flush()?;
            self.channel = channel;
            if bytes.len() > CHUNK {
                return self.deliver(bytes);
            }
        }
        self.pending.extend_from_slice(bytes);
        if (self.output_is_terminal || channel == Channel::Error) && bytes.contains(&b'\n') {
            self.flush()?;
        }
        Ok(())
    }

    /// Delivers all that was written. When the reader of the output has gone, the run is over.
    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let mut pending = std::mem::take(&mut self.pending);
        let delivered = self.deliver(&pending);
        pending.clear();
        self.pending = pending;
        self.waiting_since = None;
        delivered
    }

    fn deliver(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let writer = match self.channel {
            Channel::Output => &mut self.output,
            Channel::Error => &mut self.error,
        };
        match writer.write_all(bytes).and_then(|()| writer.flush()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => match self.channel {
                Channel::Output => Err(Stop::Exit(0)),
                Channel::Error => Ok(()),
            },
            written => written.map_err(Stop::Io),
        }
    }

    /// Delivers output that has waited too long.
    pub(crate) fn poll(&mut self) -> Result<(), Stop> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let now = Instant::now();
        if now - *self.waiting_since.get_or_insert(now) >= PATIENCE { self.flush() } else { Ok(()) }
    }

    /// The input that has arrived and that the program has not taken.
    #[inline]
    pub(crate) fn available(&self) -> &[u8] {
        &self.received[self.taken..]
    }

    /// Takes the first `count` of the available bytes.
    #[inline]
    pub(crate) fn take(&mut self, count: usize) {
        self.taken += count;
        if self.received.len() > 2 * CHUNK && self.available().len() <= CHUNK {
            self.received = self.available().to_vec();
            self.taken = 0;
        }
    }

    /// Waits for more input to become available. False at its end.
    pub(crate) fn receive(&mut self) -> Result<bool, Stop> {
        self.flush()?;
        self.received.drain(..std::mem::take(&mut self.taken));
        let held = self.received.len();
        self.received.resize(held + CHUNK, 0);
        let count = loop {
            match self.input.read(&mut self.received[held..]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                count => break count,
            }
        };
        self.received.truncate(held + count.as_ref().map_or(0, |&count| count.min(CHUNK)));
        Ok(count.map_err(Stop::Io)? > 0)
    }

    /// The next byte of input, unless it has ended.
    #[inline]
    pub(crate) fn read_byte(&mut self) -> Result<Option<u8>, Stop> {
        if self.available().is_empty() && !self.receive()? {
            return Ok(None);
        }
        self.taken += 1;
        Ok(Some(self.received[self.taken - 1]))
    }
}

impl Default for Streams {
    /// No input, and output that goes nowhere.
    fn default() -> Streams {
        Streams::new(io::empty(), io::sink(), io::sink())
    }
}

impl std::fmt::Debug for Streams {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Streams").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::{Arc, Mutex};

    #[derive(Clone, Default)]
    struct Screen(Arc<Mutex<Vec<u8>>>);

    impl Screen {
        fn shown(&self) -> String {
            String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
        }
    }

    impl Write for Screen {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.lock().unwrap().write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    struct Failing(ErrorKind);

    impl Write for Failing {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(self.0.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    fn on_screen(input: &'static [u8]) -> (Streams, Screen) {
        let screen = Screen::default();
        (Streams::new(input, screen.clone(), screen.clone()), screen)
    }

    #[test]
    fn output_is_delivered_before_a_read_that_may_block_and_no_other() {
        let (mut streams, screen) = on_screen(b"ab");
        streams.write(Channel::Output, b"name?\n").unwrap();
        assert_eq!(screen.shown(), "");
        assert_eq!(streams.read_byte().unwrap(), Some(b'a'));
        streams.write(Channel::Output, b"more").unwrap();
        assert_eq!(streams.read_byte().unwrap(), Some(b'b'));
        assert_eq!(screen.shown(), "name?\n");
        assert_eq!(streams.read_byte().unwrap(), None);
        assert_eq!(screen.shown(), "name?\nmore");
    }

    #[test]
    fn a_terminal_gets_each_line_at_once() {
        let (streams, screen) = on_screen(b"");
        let mut streams = streams.by_lines(true);
        streams.write(Channel::Output, b"one").unwrap();
        assert_eq!(screen.shown(), "");
        streams.write(Channel::Output, b"\n").unwrap();
        assert_eq!(screen.shown(), "one\n");
    }

    #[test]
    fn output_and_error_keep_their_order() {
        let (mut streams, screen) = on_screen(b"");
        let long = "x".repeat(2 * CHUNK);
        streams.write(Channel::Error, b"a").unwrap();
        streams.write(Channel::Output, b"b").unwrap();
        streams.write(Channel::Output, long.as_bytes()).unwrap();
        streams.write(Channel::Error, b"c\n").unwrap();
        assert_eq!(screen.shown(), format!("ab{long}c\n"));
    }

    #[test]
    fn output_that_has_waited_is_delivered_by_a_poll() {
        let (mut streams, screen) = on_screen(b"");
        streams.write(Channel::Output, b"slow").unwrap();
        streams.poll().unwrap();
        assert_eq!(screen.shown(), "");
        std::thread::sleep(PATIENCE);
        streams.poll().unwrap();
        assert_eq!(screen.shown(), "slow");
    }

    #[test]
    fn a_closed_pipe_ends_the_run_and_a_full_disk_fails_it() {
        let outcome = |channel, kind| {
            let mut streams = Streams::new(io::empty(), Failing(kind), Failing(kind));
            streams.write(channel, b"x").and_then(|()| streams.flush())
        };
        assert!(matches!(outcome(Channel::Output, ErrorKind::BrokenPipe), Err(Stop::Exit(0))));
        assert!(matches!(outcome(Channel::Error, ErrorKind::BrokenPipe), Ok(())));
        assert!(matches!(outcome(Channel::Output, ErrorKind::StorageFull), Err(Stop::Io(_))));
    }
}
