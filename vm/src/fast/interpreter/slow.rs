//! The detours: any primitive, allocation when the nursery is full, and collection.

use super::dispatch::{Flow, Registers, Routine, Vm};
use super::link::Compiled;
use super::operands::{Operand, Slot};
use super::site::{Outcome, Site, Work};
use super::stubs;
use crate::engine::Stop;
use crate::fast::lower::SlotSet;
use crate::heap::{Tracer, Value};
use landin_format::Primitive;

/// Does the operation at `pc` as its site describes it.
pub(super) struct Slow;

impl Routine for Slow {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        let program = r.vm().program;
        let site = program.site(r.pc);
        if let Work::Primitive(primitive, _) = site.task {
            let operands = &site.operands[..];
            let count = operands.len().min(Primitive::MAX_ARITY);
            repeat!(i < count => r.vm().operands[i] = operands[i].read(r));
            r.vm().runtime.heap.top = r.hp;
            let result = r.vm().attempt(primitive, count);
            r.hp = r.vm().runtime.heap.top;
            if let Some(result) = result {
                r.conclude(program, site, result);
                return Flow::Go;
            }
        }
        r.rarely::<Detour>()
    }
}

/// Goes on where [`Slow`] has met an allocation, a collection or a stop.
struct Detour;

impl Routine for Detour {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| vm.perform())
    }
}

impl Registers {
    /// Ends the operation of a site with its result.
    #[inline(always)]
    pub(super) fn conclude(&mut self, program: &Compiled, site: &Site, result: Value) {
        let next = match site.outcome {
            Outcome::Keep(slot) => {
                self.give(slot, result);
                site.next
            }
            Outcome::Branch { expected, otherwise } if (result != Value::UNIT) != expected => {
                otherwise
            }
            _ => site.next,
        };
        self.pc = program.at(next as usize);
    }
}

impl Vm<'_> {
    /// A primitive's result, unless something more must be done.
    #[inline(never)]
    fn attempt(&mut self, primitive: Primitive, operands: usize) -> Option<Value> {
        match self.runtime.primitive(primitive, &self.operands[..operands]) {
            Ok(value) if !self.runtime.heap.wants_collection() => return Some(value),
            other => self.attempted = Some(other),
        }
        None
    }

    fn perform(&mut self) -> Result<(), Stop> {
        let site = self.program.site(self.saved.pc);
        let mut result = match self.attempted.take().unwrap_or_else(|| self.work(site)) {
            Ok(value) => value,
            Err(stop) => match self.recover(site, stop)? {
                Some(value) => value,
                None => return Ok(()),
            },
        };
        if self.runtime.heap.wants_collection() {
            result = self.collect(&site.live, site.acc, result)?;
        }
        self.saved.conclude(self.program, site, result);
        Ok(())
    }

    fn work(&mut self, site: &Site) -> Result<Value, Stop> {
        let mut operands = site.operands.iter().map(|operand| operand.read(&self.saved));
        match site.task {
            Work::Primitive(primitive, _) => {
                let mut values = [Value::UNIT; Primitive::MAX_ARITY];
                values.iter_mut().zip(operands).for_each(|(value, operand)| *value = operand);
                self.runtime.primitive(primitive, &values[..site.operands.len()])
            }
            Work::Allocate(header) => {
                self.thunks_created += u64::from(header.is_suspension());
                Ok(self.runtime.heap.object(header, &operands.collect::<Vec<_>>()))
            }
            Work::Patch(field) => {
                let [closure, value] = [(); 2].map(|()| operands.next().unwrap_or(Value::UNIT));
                self.runtime.heap.patch(closure, field as usize, value);
                Ok(Value::UNIT)
            }
        }
    }

    /// Tries again with the fuel that the ticks held, or with the memory that garbage held. Gives
    /// `None` if it has sent an exception on its way.
    #[cold]
    fn recover(&mut self, site: &Site, mut stop: Stop) -> Result<Option<Value>, Stop> {
        let mut collected = false;
        loop {
            match (stop, site.task) {
                (Stop::Raised(mut exception), Work::Primitive(_, at)) => {
                    if self.runtime.heap.wants_collection() {
                        exception = self.collect(&site.live, None, exception)?;
                    }
                    self.runtime.raised_at = Some(at);
                    (self.saved.acc, self.saved.pc) =
                        (exception, self.program.at(site.handler as usize));
                    return Ok(None);
                }
                (Stop::Fuel, _) if self.ticks > 0 => self.refund_ticks(),
                (Stop::Memory, _) if !std::mem::replace(&mut collected, true) => {
                    self.runtime.heap.demand_major();
                    self.collect(&site.live, site.acc, Value::UNIT)?;
                }
                (stop, _) => return Err(stop),
            }
            match self.work(site) {
                Ok(value) => return Ok(Some(value)),
                Err(again) => stop = again,
            }
        }
    }

    /// Makes room for a partial application of the accumulator to so many arguments, and sets `pc`
    /// to try it again.
    pub(super) fn collect_for_partial(&mut self, arguments: usize) -> Result<(), Stop> {
        self.saved.acc = self.collect(&SlotSet::of(0..arguments as u32), None, self.saved.acc)?;
        self.runtime.heap.admit(2 + arguments);
        self.saved.pc = self.program.at(stubs::rest(arguments, 0));
        Ok(())
    }

    /// Collects, with these slots of the top frame and one more value, which it returns.
    #[cold]
    fn collect(
        &mut self,
        live: &SlotSet,
        acc: Option<Slot>,
        mut extra: Value,
    ) -> Result<Value, Stop> {
        let (top, program, bottom) = (self.saved, self.program, self.stack.at(0));
        self.runtime.collect(|tracer| {
            tracer.trace(&mut extra);
            let mut r = top;
            trace_frame(tracer, &r, live);
            while r.fp > bottom {
                if r.mark_scanned() && !tracer.is_major() {
                    break;
                }
                let frame = r.pop_frame().frame;
                trace_frame(tracer, &r, &program.frame(frame).live);
            }
        })?;
        self.nursery = self.runtime.heap.nursery();
        acc.inspect(|&slot| self.saved.acc = self.saved.get(slot));
        Ok(extra)
    }

    /// Grows the stack until the top frame is within its limit.
    pub(super) fn make_room(&mut self) -> Result<(), Stop> {
        let depth = self.stack.offset(self.saved.fp);
        self.stack.reach(depth, self.runtime.max_stack)?;
        (self.saved.fp, self.stack_limit) = (self.stack.at(depth), self.stack.limit());
        Ok(())
    }
}

#[inline(always)]
fn trace_frame(tracer: &mut Tracer, frame: &Registers, live: &SlotSet) {
    // SAFETY: a live slot is in the frame, and holds a value.
    live.for_each(|slot| tracer.trace(unsafe { &mut *frame.fp.add(slot.0 as usize) }));
}
