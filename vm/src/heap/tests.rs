use super::*;

fn heap(max_memory: usize) -> Heap {
    let options = HeapOptions { max_memory, stress: false, check: true };
    Heap::new(Arc::new(Statics::new(&[], 0)), options)
}

fn collect(heap: &mut Heap, major: bool, roots: &mut [Value]) {
    if major {
        heap.demand_major();
    }
    heap.collect(|tracer| tracer.trace_all(roots)).unwrap();
}

#[test]
fn a_long_list_survives_both_generations() {
    let mut heap = heap(1 << 30);
    let mut list = [Value::UNIT];
    for n in 0..300_000 {
        list[0] = heap.block(Tag::TUPLE, &[Value::int(n), list[0]]);
        if heap.wants_collection() {
            collect(&mut heap, false, &mut list);
        }
    }
    collect(&mut heap, true, &mut list);
    let cells = std::iter::successors(heap.block_fields(list[0], Layout::tuple(2)), |cell| {
        heap.block_fields(cell[1], Layout::tuple(2))
    });
    assert!(cells.map(|cell| cell[0].as_int().unwrap()).eq((0..300_000).rev()));
}

#[test]
fn a_large_array_keeps_young_elements_and_is_freed() {
    let mut heap = heap(1 << 30);
    let first = heap.string(b"first").unwrap();
    let mut array = [heap.array_of(100_000, first).unwrap()];
    collect(&mut heap, false, &mut array);
    let second = heap.float(1e300);
    heap.set_element(array[0], 7, second).unwrap();
    collect(&mut heap, false, &mut array);
    let elements = heap.elements(array[0]).unwrap();
    assert_eq!(heap.as_text(elements[6]), Some(&b"first"[..]));
    assert_eq!(heap.as_float(elements[7]), Some(1e300));
    collect(&mut heap, true, &mut []);
    assert_eq!(heap.stats().bytes, 0);
}

#[test]
fn indirections_and_finished_selectors_vanish() {
    let mut heap = heap(1 << 30);
    let thunk = heap.object(Header::thunk(0, 1), &[Value::UNIT]);
    let mut roots = [heap.object(Header::selector(0), &[thunk, Value::int(1)])];
    let pair = heap.block(Tag::TUPLE, &[Value::int(4), Value::int(5)]);
    heap.update(thunk, Kind::Indirection, pair);
    collect(&mut heap, true, &mut roots);
    assert_eq!((roots[0], heap.stats().bytes), (Value::int(5), 0));
}

#[test]
fn a_chain_of_selectors_vanishes_and_a_cycle_needs_itself() {
    let mut heap = heap(1 << 30);
    let mut roots = [Value::int(7), heap.blank(Layout::tuple(1)).unwrap()];
    for _ in 0..500 {
        let block = heap.block(Tag::TUPLE, &[roots[0]]);
        roots[0] = heap.object(Header::selector(0), &[block, Value::int(0)]);
    }
    let own = heap.object(Header::selector(0), &[roots[1], Value::int(0)]);
    heap.patch(std::mem::replace(&mut roots[1], own), 0, own);
    collect(&mut heap, false, &mut roots);
    assert_eq!(roots[0], Value::int(7));
    assert_eq!(heap.header(roots[1]).unwrap().kind(), Kind::Blackhole);
}

#[test]
fn compaction_keeps_objects_of_every_size_and_frees_the_rest() {
    let mut heap = heap(1 << 30);
    let size = |n: usize| if n == 700 { 300_000 } else { 1 + n * n % 1500 };
    let mut roots = vec![heap.string(b"shared").unwrap()];
    for n in 1..2000 {
        let mut fields = vec![Value::int(n as i64); size(n)];
        fields[0] = roots[0];
        roots.push(heap.block(Tag::TUPLE, &fields));
        if heap.wants_collection() {
            collect(&mut heap, false, &mut roots);
        }
    }
    let mut kept: Vec<_> = roots.into_iter().step_by(7).collect();
    assert!(heap.policy.collection(heap.old.words(), 1 << 40) == policy::Collection::Compacting);
    let before = heap.stats().bytes;
    collect(&mut heap, true, &mut kept);
    assert!(heap.stats().bytes < before * 2 / 3);
    for (n, &block) in (0..).step_by(7).zip(&kept).skip(1) {
        let fields = heap.fields(block);
        assert_eq!((fields.len(), heap.as_text(fields[0])), (size(n), Some(&b"shared"[..])));
        assert!(fields[1..].iter().all(|&field| field == Value::int(n as i64)));
    }
}

#[test]
fn the_limit_refuses_before_allocating() {
    let mut heap = heap(1 << 20);
    assert_eq!(heap.array_of(1 << 17, Value::UNIT), Err(OutOfMemory));
    assert_eq!(heap.array_of(usize::MAX, Value::UNIT), Err(OutOfMemory));
    assert_eq!(heap.stats().allocated_bytes, 0);
}
