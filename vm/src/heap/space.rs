//! Where objects live: blocks from `bumpalo`, under the heap's own pointers.

use super::header::Header;
use bumpalo::Bump;
use std::alloc::Layout;

/// The words of an ordinary block of the old space: one huge page.
const CHUNK_WORDS: usize = CHUNK_BYTES / 8;
const HUGE_PAGE: usize = 2 << 20;
/// Every chunk starts at a multiple of this, and every object in its first so many bytes.
pub(super) const CHUNK_BYTES: usize = HUGE_PAGE;

/// A run of words that this value owns.
pub(super) struct Arena {
    _owner: Bump,
    pub start: *mut u64,
    pub words: usize,
}

impl Arena {
    /// `None` if the system has no such memory.
    pub fn try_new(words: usize) -> Option<Arena> {
        let bytes = words.checked_mul(8)?;
        let align = if bytes >= HUGE_PAGE { HUGE_PAGE } else { 8 };
        let owner = Bump::new();
        let layout = Layout::from_size_align(bytes, align).ok()?;
        let start = owner.try_alloc_layout(layout).ok()?.as_ptr().cast();
        Some(Arena { _owner: owner, start, words })
    }

    pub fn new(words: usize) -> Arena {
        Arena::try_new(words)
            .unwrap_or_else(|| std::alloc::handle_alloc_error(Layout::new::<u64>()))
    }

    /// Asks for huge pages, which spare most page faults in an arena that will be filled.
    pub fn dense(self) -> Arena {
        #[cfg(target_os = "linux")]
        if self.words * 8 >= HUGE_PAGE {
            let bytes = self.words * 8 / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the range is ours and page-aligned, and the advice changes no content.
            unsafe { libc::madvise(self.start.cast(), bytes, libc::MADV_HUGEPAGE) };
        }
        self
    }

    pub fn end(&self) -> *mut u64 {
        self.start.wrapping_add(self.words)
    }
}

/// A place in the old space.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    pub chunk: usize,
    pub address: *mut u64,
}

/// The old generation: objects laid end to end, in chunks.
pub(super) struct OldSpace {
    /// Each chunk, with the end of its objects. For the last one that is `top`.
    chunks: Vec<(Arena, *mut u64)>,
    spare: Vec<Arena>,
    /// The words of all chunks but the last.
    closed_words: usize,
    pub top: *mut u64,
    pub end: *mut u64,
}

impl OldSpace {
    pub fn new() -> OldSpace {
        let (top, end) = (std::ptr::null_mut(), std::ptr::null_mut());
        OldSpace { chunks: Vec::new(), spare: Vec::new(), closed_words: 0, top, end }
    }

    pub fn words(&self) -> usize {
        let open = self.chunks.last().map_or(0, |(last, _)| self.top.addr() - last.start.addr());
        self.closed_words + open / 8
    }

    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> *mut u64 {
        if self.end.addr() - self.top.addr() < words * 8 {
            self.open_chunk(words);
        }
        let object = self.top;
        self.top = object.wrapping_add(words);
        object
    }

    #[cold]
    fn open_chunk(&mut self, words: usize) {
        let chunk = if words > CHUNK_WORDS {
            Arena::new(words)
        } else if let Some(spare) = self.spare.pop() {
            spare
        } else if self.chunks.is_empty() {
            Arena::new(CHUNK_WORDS)
        } else {
            Arena::new(CHUNK_WORDS).dense()
        };
        self.append(chunk, words);
    }

    /// Closes the last chunk, and goes on in one that has room for so many words.
    fn append(&mut self, chunk: Arena, words: usize) {
        if let Some((last, end)) = self.chunks.last_mut() {
            *end = self.top;
            self.closed_words += last.words;
        }
        (self.top, self.end) = (chunk.start, chunk.start.wrapping_add(words.max(CHUNK_WORDS)));
        self.chunks.push((chunk, self.top));
    }

    /// Where the next object will go.
    pub fn cursor(&mut self) -> Cursor {
        if self.chunks.is_empty() {
            self.open_chunk(0);
        }
        Cursor { chunk: self.chunks.len() - 1, address: self.top }
    }

    /// The end of the objects that follow the cursor in its chunk, which moves on to the next chunk
    /// if need be. `None` when no object follows.
    pub fn run_after(&self, cursor: &mut Cursor) -> Option<*mut u64> {
        loop {
            let Some((next, _)) = self.chunks.get(cursor.chunk + 1) else {
                return (cursor.address < self.top).then_some(self.top);
            };
            let end = self.chunks[cursor.chunk].1;
            if cursor.address < end {
                return Some(end);
            }
            *cursor = Cursor { chunk: cursor.chunk + 1, address: next.start };
        }
    }

    /// Becomes empty, and returns the space that it was.
    pub fn flip(&mut self) -> OldSpace {
        let spare = std::mem::take(&mut self.spare);
        std::mem::replace(self, OldSpace { spare, ..OldSpace::new() })
    }

    /// Takes an evacuated space's chunks for reuse.
    pub fn recycle(&mut self, evacuated: OldSpace) {
        let chunks = evacuated.chunks.into_iter().map(|(chunk, _)| chunk);
        self.spare.extend(chunks.filter(|chunk| chunk.words == CHUNK_WORDS));
    }

    /// Notes how many words of each chunk are in use after a compaction.
    pub fn settle(&mut self, used: &[usize]) {
        let chunks = std::mem::take(&mut self.chunks);
        *self = OldSpace { spare: std::mem::take(&mut self.spare), ..OldSpace::new() };
        for ((chunk, _), &words) in chunks.into_iter().zip(used) {
            if words > 0 {
                self.append(chunk, words);
                self.top = self.top.wrapping_add(words);
            } else if chunk.words == CHUNK_WORDS {
                self.spare.push(chunk);
            }
        }
    }

    pub fn arenas(&self) -> impl Iterator<Item = &Arena> {
        self.chunks.iter().map(|(chunk, _)| chunk)
    }

    /// Keeps spare chunks for at most so many words, and one more.
    pub fn trim(&mut self, words: usize) {
        self.spare.truncate(words / CHUNK_WORDS + 1);
    }

    /// The words in use, chunk by chunk.
    pub fn ranges(&self) -> impl Iterator<Item = std::ops::Range<*mut u64>> {
        let last = self.chunks.len().wrapping_sub(1);
        let chunks = self.chunks.iter().enumerate();
        chunks.map(move |(i, (chunk, end))| chunk.start..if i == last { self.top } else { *end })
    }
}

/// Arrays, strings and numbers that are too large to copy. A mark word precedes each.
#[derive(Default)]
pub(super) struct LargeSpace {
    objects: Vec<Arena>,
    pub words: usize,
    /// The words that were freed, and that the allocator may still hold as holes.
    pub freed: usize,
}

impl LargeSpace {
    /// Whether an object with this header lives here.
    #[inline(always)]
    pub fn takes(header: Header) -> bool {
        !header.is_fixed() && header.words() > 4096
    }

    pub fn allocate(&mut self, words: usize) -> Option<*mut u64> {
        let arena = Arena::try_new(words + 1)?.dense();
        // SAFETY: the arena has at least this one word.
        unsafe { arena.start.write(0) };
        let object = arena.start.wrapping_add(1);
        self.words += arena.words;
        self.objects.push(arena);
        Some(object)
    }

    /// Marks an object, and tells whether it was unmarked.
    ///
    /// # Safety
    /// The object must be one of this space.
    pub unsafe fn mark(object: *mut u64) -> bool {
        // SAFETY: its mark is the word before it.
        unsafe { object.sub(1).replace(1) == 0 }
    }

    /// Frees the unmarked objects, and unmarks the rest.
    pub fn sweep(&mut self) {
        // SAFETY: each arena starts with its mark.
        self.objects.retain(|arena| unsafe { arena.start.replace(0) == 1 });
        let kept = self.objects.iter().map(|arena| arena.words).sum();
        self.freed += std::mem::replace(&mut self.words, kept) - kept;
    }

    /// Gives the holes back to the system.
    pub fn release(&mut self) {
        self.freed = 0;
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it touches only free memory.
        unsafe {
            libc::malloc_trim(0);
        }
    }

    pub fn objects(&self) -> impl Iterator<Item = *mut u64> {
        self.objects.iter().map(|arena| arena.start.wrapping_add(1))
    }
}
