//! Holds reading, compiling, verifying and optimizing to `--max-memory`.
//!
//! That work allocates in too many places for each to ask first, so the process's allocator keeps
//! the account, and ends the process rather than go over the limit. What loading took beyond a
//! fixed allowance is then missing from the heap, since the system need not get freed memory back.

use crate::failure::{Failure, Status};
use crate::limits::size_text;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// What loading may take besides the limit, so that a small heap does not refuse a small program.
const ALLOWANCE: usize = 32 << 20;
/// About what the system's allocator adds to each block.
const BLOCK_OVERHEAD: usize = 16;

#[global_allocator]
static ACCOUNT: Account = Account {
    is_open: AtomicBool::new(false),
    limit: AtomicUsize::new(0),
    used: AtomicUsize::new(0),
    peak: AtomicUsize::new(0),
};

/// The system's allocator, with a count of bytes. Only one thread runs while it is open.
struct Account {
    is_open: AtomicBool,
    limit: AtomicUsize,
    used: AtomicUsize,
    peak: AtomicUsize,
}

/// From now on, what is allocated counts toward this limit.
pub fn begin(max_memory: usize) {
    ACCOUNT.limit.store(max_memory, Relaxed);
    ACCOUNT.is_open.store(true, Relaxed);
}

/// Counts a file that is about to be mapped.
pub fn charge(bytes: usize) {
    ACCOUNT.replace(0, bytes);
}

/// Stops counting, and tells how much of the limit loading has used up.
pub fn end() -> usize {
    ACCOUNT.is_open.store(false, Relaxed);
    ACCOUNT.peak.load(Relaxed).saturating_sub(ALLOWANCE)
}

impl Account {
    #[inline]
    fn replace(&self, freed: usize, wanted: usize) {
        if !self.is_open.load(Relaxed) {
            return;
        }
        let used = self.used.load(Relaxed).saturating_sub(freed).saturating_add(wanted);
        self.used.store(used, Relaxed);
        if used > self.peak.load(Relaxed) {
            self.peak.store(used, Relaxed);
            if used.saturating_sub(ALLOWANCE) > self.limit.load(Relaxed) {
                self.refuse();
            }
        }
    }

    #[cold]
    fn refuse(&self) -> ! {
        self.is_open.store(false, Relaxed);
        let limit = size_text(self.limit.load(Relaxed));
        let message = format!("out of memory while loading: the limit is --max-memory {limit}");
        Failure::new(Status::Exhausted, message).report();
        std::process::exit(Status::Exhausted as i32)
    }
}

// SAFETY: each method passes its caller's promises on to `System`, and none unwinds.
#[allow(unsafe_code, unsafe_op_in_unsafe_fn)]
unsafe impl GlobalAlloc for Account {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.replace(0, layout.size() + BLOCK_OVERHEAD);
        System.alloc(layout)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.replace(0, layout.size() + BLOCK_OVERHEAD);
        System.alloc_zeroed(layout)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.replace(layout.size(), size);
        System.realloc(block, layout, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        self.replace(layout.size() + BLOCK_OVERHEAD, 0);
        System.dealloc(block, layout)
    }
}
