//! Collects the old space in place: marks what is live, and slides it down.
//!
//! Marks are a bit for each word. An object's new address follows from those of its group of 64
//! words, so one pass can both update the fields and move the objects, as in the Compressor of
//! Kermany and Petrank. The nursery must be empty.

use super::shortcut::{field, skip};
use super::space::{CHUNK_BYTES, LargeSpace, OldSpace};
use super::{Header, Kind, Value};
use std::ptr::null_mut;

/// The marks of 64 words.
#[derive(Clone, Copy, Default)]
struct Group {
    live: u64,
    /// The words at which a live object starts.
    starts: u64,
    /// Where the objects that start here go, less the live words before them in the group.
    base: u64,
}

impl Group {
    /// The live words before the first start. They belong to an earlier group's object.
    fn carried(&self) -> usize {
        (self.live & self.starts.wrapping_sub(1) & !self.starts).count_ones() as usize
    }
}

pub(super) struct Compactor {
    /// The groups of each chunk.
    tables: Vec<Vec<Group>>,
    /// A hash table from a chunk's number to its groups. Number 0 is a free entry.
    directory: Vec<(usize, *mut Group)>,
    /// The address and byte length of the static objects.
    statics: (u64, u64),
    /// Objects that are marked and not yet scanned.
    pending: Vec<Value>,
}

impl Compactor {
    pub fn new(old: &OldSpace, statics: (u64, u64)) -> Compactor {
        let mut tables = Vec::new();
        let mut directory = vec![(0, null_mut()); (4 * old.ranges().count()).next_power_of_two()];
        for objects in old.ranges() {
            let words = (objects.end.addr() - objects.start.addr()) / 8;
            let mut groups = vec![Group::default(); words.div_ceil(64)];
            let (number, size) = (objects.start.addr() / CHUNK_BYTES, directory.len());
            let free = (number..).map(|i| i % size).find(|&i| directory[i].0 == 0);
            directory[free.unwrap_or_default()] = (number, groups.as_mut_ptr());
            tables.push(groups);
        }
        Compactor { tables, directory, statics, pending: Vec::new() }
    }

    /// The group in which an object starts, and its bit there. `None` if it is static or large.
    #[inline(always)]
    fn group_of(&self, object: Value) -> Option<(*mut Group, usize)> {
        let (number, word) =
            (object.bits() as usize / CHUNK_BYTES, object.bits() as usize % CHUNK_BYTES / 8);
        let mut probe = number;
        loop {
            match self.directory[probe & (self.directory.len() - 1)] {
                (found, groups) if found == number => {
                    return Some((groups.wrapping_add(word / 64), word % 64));
                }
                (0, _) => return None,
                _ => probe += 1,
            }
        }
    }

    #[inline(always)]
    fn condemns(&self, value: Value) -> bool {
        value.is_object() && value.bits().wrapping_sub(self.statics.0) >= self.statics.1
    }

    /// Whether it is an object of a chunk without a mark. One with a mark must keep its size.
    fn is_unmarked(&self, value: Value) -> bool {
        let group = value.is_object().then(|| self.group_of(value)).flatten();
        // SAFETY: the groups cover all of a chunk's objects.
        group.is_some_and(|(group, bit)| unsafe { (*group).starts >> bit & 1 == 0 })
    }

    /// Marks all that a root leads to, and returns what stands for it.
    ///
    /// # Safety
    /// The value must be live.
    #[inline]
    pub unsafe fn mark_root(&mut self, root: Value) -> Value {
        // SAFETY: what is pending is a live object, and the header tells how many values it has.
        unsafe {
            let root = self.mark(root);
            while let Some(object) = self.pending.pop() {
                // The first field is scanned first, so a list needs no room here.
                for i in (0..Header(object.address().read()).values()).rev() {
                    let (before, place) = (field(object, i), object.address().add(1 + i));
                    let after = self.mark(before);
                    if after != before {
                        place.write(after.bits());
                    }
                }
            }
            root
        }
    }

    #[inline(always)]
    unsafe fn mark(&mut self, mut value: Value) -> Value {
        // SAFETY: the value is live, so an object that is not static is large or in a chunk.
        unsafe {
            while self.condemns(value) {
                match Header(value.address().read()).kind() {
                    Kind::Indirection => {
                        value = field(value, 0);
                        continue;
                    }
                    Kind::Alias | Kind::Selector => match skip(value, |x| self.is_unmarked(x)) {
                        end if end != value => {
                            value = end;
                            continue;
                        }
                        _ => {}
                    },
                    _ => {}
                }
                let first = match self.group_of(value) {
                    Some((group, bit)) => {
                        mark_words(group, bit, Header(value.address().read()).words())
                    }
                    None => LargeSpace::mark(value.address()),
                };
                if first {
                    self.pending.push(value);
                }
                break;
            }
        }
        value
    }

    /// Decides where each marked object goes. Returns how many words each chunk will then use.
    pub fn plan(&mut self, old: &OldSpace) -> Vec<usize> {
        let rooms: Vec<_> = old.arenas().collect();
        let (mut used, mut chunk) = (vec![0; rooms.len()], 0);
        for groups in &mut self.tables {
            // The objects that start in one group stay together, with the words that they carry on.
            let mut segments = groups.chunk_by_mut(|_, next| next.starts == 0).peekable();
            while let Some(segment) = segments.next() {
                let live =
                    segment.iter().map(|group| group.live.count_ones() as usize).sum::<usize>();
                let words = live - segment[0].carried()
                    + segments.peek().map_or(0, |next| next[0].carried());
                // Only the first object of an oversized chunk may reach past the usual size.
                let fits = |chunk: usize| match used[chunk] {
                    0 => words <= rooms[chunk].words,
                    taken => words == 0 || taken + words <= CHUNK_BYTES / 8,
                };
                while !fits(chunk) {
                    chunk += 1;
                }
                let start = rooms[chunk].start.wrapping_add(used[chunk]);
                segment[0].base = start.wrapping_sub(segment[0].carried()) as u64;
                used[chunk] += words;
            }
        }
        used
    }

    /// Where a marked value will be.
    ///
    /// # Safety
    /// The plan must have been made, and the value must not have been forwarded.
    #[inline(always)]
    pub unsafe fn forward(&self, value: Value) -> Value {
        let Some((group, bit)) = value.is_object().then(|| self.group_of(value)).flatten() else {
            return value;
        };
        // SAFETY: it lies in a chunk, and the plan gives it a place.
        unsafe {
            let before = ((*group).live & ((1 << bit) - 1)).count_ones();
            Value::from_bits((*group).base + 8 * u64::from(before))
        }
    }

    /// Updates the fields of all live objects, and moves those that are not large.
    ///
    /// # Safety
    /// The plan must have been made, and the large objects swept.
    pub unsafe fn slide(&self, old: &OldSpace, large: &LargeSpace) {
        // SAFETY: no object moves up, so none is overwritten before its turn; and forwarding reads
        // no object.
        unsafe {
            large.objects().for_each(|object| _ = self.relocate(object, object));
            for (groups, objects) in self.tables.iter().zip(old.ranges()) {
                for (group, index) in groups.iter().zip((0..).step_by(64)) {
                    let (mut starts, mut to) =
                        (group.starts, (group.base as *mut u64).wrapping_add(group.carried()));
                    while starts != 0 {
                        let from = objects.start.add(index + starts.trailing_zeros() as usize);

                        to = self.relocate(from, to);
                        starts &= starts - 1;
                    }
                }
            }
        }
    }

    /// Moves an object down, or nowhere, and forwards its fields. Returns its new end.
    #[inline(always)]
    unsafe fn relocate(&self, from: *mut u64, to: *mut u64) -> *mut u64 {
        // SAFETY: the header tells what follows it, and each word is read before it is overwritten.
        unsafe {
            let header = Header(from.read());
            to.write(header.bits());
            match header.values() {
                0 if to == from => {}
                0 => to.add(1).copy_from(from.add(1), header.words() - 1),
                values => (1..=values).for_each(|i| {
                    to.add(i).write(self.forward(Value::from_bits(from.add(i).read())).bits());
                }),
            }
            to.add(header.words())
        }
    }
}

/// Marks an object of a chunk, and tells whether it was unmarked.
#[inline(always)]
unsafe fn mark_words(mut group: *mut Group, mut bit: usize, mut words: usize) -> bool {
    // SAFETY: the groups cover all of the object's words.
    unsafe {
        if (*group).starts >> bit & 1 != 0 {
            return false;
        }
        (*group).starts |= 1 << bit;
        while bit + words > 64 {
            (*group).live |= u64::MAX << bit;
            (group, words, bit) = (group.add(1), words - (64 - bit), 0);
        }
        (*group).live |= u64::MAX >> (64 - words) << bit;
        true
    }
}
