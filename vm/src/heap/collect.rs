//! A collection: which kind is made, and what follows it. Each leaves the nursery empty.

use super::compact::Compactor;
use super::copy::Copier;
use super::policy::Collection;
use super::space::Arena;
use super::{Heap, OutOfMemory, Value};

/// Brings roots up to date. Each root must be given to each tracer exactly once.
pub(crate) struct Tracer<'a> {
    pass: Pass<'a>,
    roots: usize,
}

enum Pass<'a> {
    Minor(Copier<'a>),
    Copy(Copier<'a>),
    Mark(&'a mut Compactor),
    Forward(&'a Compactor),
}

impl<'a> Tracer<'a> {
    fn new(pass: Pass<'a>) -> Self {
        Tracer { pass, roots: 0 }
    }

    /// If not, a root that has not changed since the last collection may be left out.
    pub fn is_major(&self) -> bool {
        !matches!(self.pass, Pass::Minor(_))
    }

    #[inline]
    pub fn trace(&mut self, root: &mut Value) {
        self.roots += 1;
        if root.is_object() {
            self.trace_object(root);
        }
    }

    fn trace_object(&mut self, root: &mut Value) {
        // SAFETY: a root is a live value, and has not been traced in this pass.
        *root = unsafe {
            match &mut self.pass {
                Pass::Minor(copier) => copier.evacuate::<false>(*root),
                Pass::Copy(copier) => copier.evacuate::<true>(*root),
                Pass::Mark(compactor) => compactor.mark_root(*root),
                Pass::Forward(compactor) => compactor.forward(*root),
            }
        };
    }

    pub fn trace_all(&mut self, roots: &mut [Value]) {
        roots.iter_mut().for_each(|root| self.trace(root));
    }
}

impl Heap {
    /// Makes the next collection a major one.
    pub fn demand_major(&mut self) {
        self.policy.demand_major();
        self.request_collection();
    }

    /// Collects. `roots` traces every value that will be used again, each time that it is called;
    /// they are all up to date afterwards, even if what is live exceeds the limit.
    pub fn collect(&mut self, mut roots: impl FnMut(&mut Tracer)) -> Result<(), OutOfMemory> {
        self.stats = self.stats();
        self.stats.collections += 1;
        let (young, old, large) = (self.young_words(), self.old.words(), self.large.words);
        let collection = match self.options.stress {
            true => self.policy.under_stress(old, large, self.stats.collections),
            false => self.policy.collection(old, large),
        };
        let traced = match collection {
            Collection::Minor => self.promote(&mut roots),
            Collection::Copying => self.copy_all(&mut roots),
            Collection::Compacting => {
                self.promote(&mut roots);
                self.compact(&mut roots)
            }
        };
        self.remembered_fields.clear();
        self.remembered_objects.clear();
        if self.options.check {
            self.check(collection != Collection::Minor);
        }
        self.resize((collection != Collection::Minor).then_some(traced), young, old)
    }

    /// Moves the nursery's survivors to the old space. As the next two, it counts the roots.
    fn promote(&mut self, roots: &mut dyn FnMut(&mut Tracer)) -> usize {
        let nursery = self.nursery();
        let mut tracer = Tracer::new(Pass::Minor(Copier::new(&mut self.old, nursery)));
        roots(&mut tracer);
        if let Pass::Minor(copier) = &mut tracer.pass {
            // SAFETY: what is remembered is old, so it stays. A field may be traced twice here,
            // since a copy does not move again.
            unsafe {
                for &field in &self.remembered_fields {
                    field.write(copier.evacuate::<false>(field.read()));
                }
                for &object in &self.remembered_objects {
                    copier.scan::<false>(object);
                }
            }
            copier.drain::<false>();
        }
        tracer.roots
    }

    fn copy_all(&mut self, roots: &mut dyn FnMut(&mut Tracer)) -> usize {
        let evacuated = self.old.flip();
        let mut tracer = Tracer::new(Pass::Copy(Copier::new(&mut self.old, self.statics.extent())));
        roots(&mut tracer);
        if let Pass::Copy(copier) = &mut tracer.pass {
            copier.drain::<true>();
        }
        let traced = tracer.roots;
        self.large.sweep();
        if self.options.check {
            evacuated.ranges().for_each(super::check::poison);
        }
        self.old.recycle(evacuated);
        traced
    }

    fn compact(&mut self, roots: &mut dyn FnMut(&mut Tracer)) -> usize {
        let mut compactor = Compactor::new(&self.old, self.statics.extent());
        roots(&mut Tracer::new(Pass::Mark(&mut compactor)));
        self.large.sweep();
        let used = compactor.plan(&self.old);
        let mut tracer = Tracer::new(Pass::Forward(&compactor));
        roots(&mut tracer);
        // SAFETY: the plan is made, and the large objects are swept.
        unsafe { compactor.slide(&self.old, &self.large) };
        self.old.settle(&used);
        tracer.roots
    }

    /// Sizes the spaces for what comes next. A major collection traced so many `roots`.
    fn resize(
        &mut self,
        roots: Option<usize>,
        young: usize,
        old_before: usize,
    ) -> Result<(), OutOfMemory> {
        let (old, large) = (self.old.words(), self.large.words);
        let mut outcome = Ok(());
        if young > self.nursery.words / 2 {
            self.policy.resize_nursery(old.saturating_sub(old_before), old, large);
        }
        if let Some(roots) = roots {
            let spare = self.policy.after_major(old, large, roots);
            self.old.trim(spare.unwrap_or(0));
            outcome = spare.map(drop).ok_or(OutOfMemory);
        }
        if self.nursery.words != self.policy.nursery_words {
            self.nursery = Arena::new(self.policy.nursery_words).dense();
        }
        self.top = self.nursery.start;
        self.limit = if self.options.stress { self.top } else { self.nursery.end() };
        self.pending = false;
        self.release_holes(0);
        outcome
    }
}
