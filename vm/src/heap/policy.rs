//! When to collect the old space, how large the nursery is, and what the memory limit allows.
//!
//! Sizes are in words. A collection needs room for a copy of the nursery, and for either a copy of
//! the old space or its marks, so those count twice toward the limit; large objects count once.

pub(super) const MIN_NURSERY_WORDS: usize = 4 << 10;
/// The nursery doubles up to this size, which stays in the processor's cache.
const CACHED_NURSERY_WORDS: usize = 64 << 10;
/// While much survives, it doubles up to this size, or a fraction of the old space.
const WIDE_NURSERY_WORDS: usize = 512 << 10;
/// The least growth between two major collections that are not cheap.
const MIN_GROWTH_WORDS: usize = 512 << 10;

const BIG_WORDS: usize = 3 << 20;
/// A larger old space is compacted, since a copy would double the memory in use.
const MAX_COPIED_WORDS: usize = 640 << 10;

/// The kinds of collection.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Collection {
    /// Of the nursery alone.
    Minor,
    /// Of everything, into a new old space.
    Copying,
    /// A minor one, and then of the old space in place.
    Compacting,
}

pub(super) struct Policy {
    pub nursery_words: usize,
    max_words: usize,
    /// The size of the old and large spaces at which the next major collection is due.
    threshold: usize,
    /// How many roots the last major collection traced.
    roots: usize,
}

impl Policy {
    pub fn new(max_memory: usize) -> Policy {
        let max_words = max_memory / 8;
        Policy {
            nursery_words: MIN_NURSERY_WORDS,
            max_words,
            threshold: MIN_GROWTH_WORDS,
            roots: 0,
        }
    }

    pub fn fits(&self, old: usize, large: usize) -> bool {
        (2 * (old + self.nursery_words)).saturating_add(large) <= self.max_words
    }

    pub fn wants_major(&self, old: usize, large: usize) -> bool {
        old + large >= self.threshold || !self.fits(old + self.nursery_words, large)
    }

    pub fn demand_major(&mut self) {
        self.threshold = 0;
    }

    /// The collection that is due.
    pub fn collection(&self, old: usize, large: usize) -> Collection {
        match self.wants_major(old, large) || self.major_is_cheap(old, large) {
            false => Collection::Minor,
            true if old <= MAX_COPIED_WORDS => Collection::Copying,
            true => Collection::Compacting,
        }
    }

    /// Under stress the kinds take turns, the major ones less often as the heap grows.
    pub fn under_stress(&self, old: usize, large: usize, count: u64) -> Collection {
        let period = 3 + old as u64 / 64;
        match count % (2 * period) {
            0 => Collection::Compacting,
            turn if turn == period || self.wants_major(old, large) => Collection::Copying,
            _ => Collection::Minor,
        }
    }

    /// Whether to collect everything although a minor collection would do.
    ///
    /// A dead thunk in the old space, once updated, makes a minor collection keep the whole stream
    /// that follows it. While little is live, collecting everything is cheaper than that.
    fn major_is_cheap(&self, old: usize, large: usize) -> bool {
        old + large + self.roots < self.nursery_words / 8
    }

    /// Notes that `survived` words of a full nursery were kept.
    pub fn resize_nursery(&mut self, survived: usize, old: usize, large: usize) {
        let ceiling = if survived > self.nursery_words / 32 {
            WIDE_NURSERY_WORDS.max(old / 4)
        } else {
            CACHED_NURSERY_WORDS
        };
        let doubled = 2 * self.nursery_words;
        if doubled <= ceiling.min(self.max_words / 16) && self.fits(old + 2 * doubled, large) {
            self.nursery_words = doubled;
        }
    }

    /// Notes what a major collection kept, and how many roots it traced. Returns the words that the
    /// old space may need until the next one ends, or `None` if the live data is at the limit.
    pub fn after_major(&mut self, old: usize, large: usize, roots: usize) -> Option<usize> {
        // A big heap of which nearly all survived is being built, and collecting it soon is in vain.
        let building = old + large >= BIG_WORDS.max(self.threshold - self.threshold / 8);
        let growth = MIN_GROWTH_WORDS.max((old + large + roots) / 4 * if building { 5 } else { 3 });
        (self.threshold, self.roots) = (old + large + growth, roots);
        while !self.fits(old + old / 16, large) && self.nursery_words > MIN_NURSERY_WORDS {
            self.nursery_words /= 2;
        }
        let room = self.spare_room(old, large);
        // Without some headroom, every collection would be a major one.
        self.fits(old + old / 16, large).then_some((growth + old.min(MAX_COPIED_WORDS)).min(room))
    }

    /// The most that the old space may hold in reserve.
    pub fn spare_room(&self, old: usize, large: usize) -> usize {
        self.max_words.saturating_sub(old + large + self.nursery_words)
    }
}
