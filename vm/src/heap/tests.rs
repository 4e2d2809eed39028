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
fn the_limit_refuses_before_allocating() {
    let mut heap = heap(1 << 20);
    assert_eq!(heap.array_of(1 << 17, Value::UNIT), Err(OutOfMemory));
    assert_eq!(heap.array_of(usize::MAX, Value::UNIT), Err(OutOfMemory));
    assert_eq!(heap.stats().allocated_bytes, 0);
}
