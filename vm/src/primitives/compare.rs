//! The structural order: depth first, from left to right, on a stack of its own.
//!
//! Values of different kinds are ordered by kind; blocks by tag, size and fields; arrays by length
//! and elements. The walk pays fuel as it goes, and its stack counts toward the memory limit. A
//! walk that would go round a cycle for ever has run out of memory.

use super::WORDS_PER_FUEL;
use super::blocks::kind_number;
use super::digits::Digits;
use crate::engine::{Runtime, Stop};
use crate::heap::{Kind, Value, View};
use landin_format::Tag;
use smallvec::SmallVec;
use std::cmp::Ordering;

/// How many words are compared between two looks at the limits.
const STRETCH: usize = 1 << 12;
/// How deep, and through how many words, a comparison goes before it starts again as a walk.
const MAX_DESCENT: u32 = 32;
const MAX_DESCENT_WORDS: usize = 1 << 18;

/// What a look at two values, without their parts, shows.
enum Glance {
    /// Their order, which a NaN leaves open; and the number of words read to find it.
    Decided(Option<Ordering>, usize),
    /// They are blocks or arrays of one layout, or delayed values that have been forced.
    Alike,
    Function,
    Suspension(Value),
}

/// Two objects of one layout, whose parts before `next` are equal.
#[derive(Clone, Copy)]
struct Pair {
    a: Value,
    b: Value,
    next: usize,
    /// How many objects lie above them.
    depth: usize,
}

impl Runtime {
    /// The order of two values. In the `total` order a NaN is the least float, and an object equals
    /// itself whatever it holds. Otherwise there is no order where a NaN decides.
    #[inline]
    pub fn compare(&mut self, a: Value, b: Value, total: bool) -> Result<Option<Ordering>, Stop> {
        if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            return Ok(Some(a.cmp(&b)));
        }
        self.compare_objects(a, b, total)
    }

    fn compare_objects(
        &mut self,
        a: Value,
        b: Value,
        total: bool,
    ) -> Result<Option<Ordering>, Stop> {
        let mut words = 0;
        if let Some(order) = self.descend(a, b, total, MAX_DESCENT, &mut words) {
            return self.pay_words(words).map(|()| order);
        }
        let fuel = self.fuel;
        let order = self.walk(a, b, total);
        if let Err(Stop::Fuel | Stop::Memory | Stop::Interrupted) = order {
            self.fuel = fuel;
        }
        order
    }

    /// Compares by recursion, which is quicker than a walk, and counts the `words` read. Gives up on
    /// what is deep, long, or no plain data.
    fn descend(
        &self,
        mut a: Value,
        mut b: Value,
        total: bool,
        depth: u32,
        words: &mut usize,
    ) -> Option<Option<Ordering>> {
        const EQUAL: Option<Ordering> = Some(Ordering::Equal);
        loop {
            let header = self.heap.header(a).filter(|&header| Some(header) == self.heap.header(b));
            let is_data = header.is_some_and(|header| match header.kind() {
                Kind::Block => header.tag() <= Tag::MAX,
                kind => kind == Kind::Array,
            });
            if !is_data || total && a == b {
                let Glance::Decided(order, read) = self.glance(a, b, total) else { return None };
                *words += read;
                return Some(order);
            }
            let (xs, ys) = (self.heap.fields(a), self.heap.fields(b));
            *words += WORDS_PER_FUEL / 2;
            let mut last = None;
            for (index, (&x, &y)) in xs.iter().zip(ys).enumerate() {
                *words += 1;
                if *words > MAX_DESCENT_WORDS {
                    return None;
                }
                let order = match (x.as_int(), y.as_int()) {
                    (Some(m), Some(n)) => Some(m.cmp(&n)),
                    _ if index + 1 == xs.len() => {
                        last = Some((x, y));
                        EQUAL
                    }
                    _ => self.descend(x, y, total, depth.checked_sub(1)?, words)?,
                };
                if order != EQUAL {
                    return Some(order);
                }
            }
            let Some(pair) = last else { return Some(EQUAL) };
            (a, b) = pair;
        }
    }

    #[inline(never)]
    fn walk(&mut self, mut a: Value, mut b: Value, total: bool) -> Result<Option<Ordering>, Stop> {
        let mut open = SmallVec::<[Pair; 8]>::new();
        let mut depth = 0usize;
        // Brent's method: the latest pair at a depth that is a power of two. It lies above every
        // deeper pair, so to meet it again there is to go round a cycle.
        let mut landmark = (a, b, usize::MAX);
        let mut unpaid = 0;
        let order = 'walk: loop {
            match self.glance(a, b, total) {
                Glance::Decided(Some(Ordering::Equal), words) => unpaid += words,
                Glance::Decided(order, words) => {
                    unpaid += words;
                    break order;
                }
                Glance::Alike => open.push(Pair { a, b, next: 0, depth }),
                Glance::Function => return Err(self.invalid_argument("compare: functional value")),
                Glance::Suspension(found) => return Err(self.expected("evaluated data", found)),
            }
            if depth > landmark.2 && (a, b) == (landmark.0, landmark.1) {
                return Err(Stop::Memory);
            } else if depth.is_power_of_two() {
                landmark = (a, b, depth);
            }
            unpaid += WORDS_PER_FUEL / 2;
            if unpaid >= STRETCH {
                self.pay_words(std::mem::take(&mut unpaid))?;
                // The stack may double before the next look, and be copied as it does.
                self.heap.reserve(3 * size_of::<Pair>() * open.len())?;
                self.poll()?;
            }
            // The next two parts that are not one small integer. The last leave the stack first,
            // so a list takes no room on it.
            (a, b, depth) = loop {
                let Some(pair) = open.last_mut() else { break 'walk Some(Ordering::Equal) };
                let (xs, ys) = (
                    &self.heap.fields(pair.a)[pair.next..],
                    &self.heap.fields(pair.b)[pair.next..],
                );
                let equal =
                    xs.iter().zip(ys).take_while(|(x, y)| x == y && x.as_int().is_some()).count();
                let depth = pair.depth + 1;
                unpaid += equal;
                pair.next += equal + 1;
                if equal + 1 >= xs.len() {
                    open.pop();
                }
                if equal < xs.len() {
                    break (self.heap.resolve(xs[equal]), self.heap.resolve(ys[equal]), depth);
                }
            };
        };
        self.pay_words(unpaid).map(|()| order)
    }

    #[inline(always)]
    fn glance(&self, a: Value, b: Value, total: bool) -> Glance {
        let decided = |order| Glance::Decided(Some(order), 0);
        let by_layout =
            |order: Ordering| if order.is_eq() { Glance::Alike } else { decided(order) };
        if total && a == b {
            return decided(Ordering::Equal);
        }
        match (self.heap.view(a), self.heap.view(b)) {
            (View::Int(a), View::Int(b)) => decided(a.cmp(&b)),
            (View::Block(s, a), View::Block(t, b)) => by_layout((s, a.len()).cmp(&(t, b.len()))),
            (View::Text(a), View::Text(b)) => {
                Glance::Decided(Some(a.cmp(b)), a.len().min(b.len()) / 8)
            }
            (View::Array(a), View::Array(b)) => by_layout(a.len().cmp(&b.len())),
            (View::Float(a), View::Float(b)) => {
                let nan_first = total.then(|| b.is_nan().cmp(&a.is_nan()));
                Glance::Decided(a.partial_cmp(&b).or(nan_first), 0)
            }
            (View::Int(_), View::Block(..)) => decided(Ordering::Less),
            (View::Block(..), View::Int(_)) => decided(Ordering::Greater),
            _ => self.glance_at_rare_kinds(a, b),
        }
    }

    #[inline(never)]
    fn glance_at_rare_kinds(&self, a: Value, b: Value) -> Glance {
        if let (Some(a), Some(b)) = (Digits::of(&self.heap, a), Digits::of(&self.heap, b)) {
            return Glance::Decided(Some(a.order(&b)), a.len().min(b.len()));
        }
        match (self.heap.view(a), self.heap.view(b)) {
            (View::Suspension, _) => Glance::Suspension(a),
            (_, View::Suspension) => Glance::Suspension(b),
            (View::Function, View::Function) => Glance::Function,
            (View::Delayed(a), View::Delayed(b)) => match (self.evaluated(a), self.evaluated(b)) {
                (Some(_), Some(_)) => Glance::Alike,
                _ => Glance::Function,
            },
            (a, b) => Glance::Decided(Some(kind_number(&a).cmp(&kind_number(&b))), 0),
        }
    }
}
