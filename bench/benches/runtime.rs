//! The cost of each stage on its own: `cargo bench -p landin-bench [FILTER]`.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use landin_compiler::{Notation, Options};
use landin_format::{Image, Machine};
use landin_vm::{Engine, Printing, Program, Run, Settings};
use std::hint::black_box;
use std::time::Duration;

/// A program that uses functors and much of the library.
const MAPS: &str = include_str!("../workloads/strict/maps.ml");

fn compile(source: &str, notation: Notation, machine: Machine, paper: bool) -> Image {
    let options = Options { machine: Some(machine), paper, ..Options::new(notation) };
    landin_compiler::compile("bench", source.as_bytes(), &options).into_result().unwrap()
}

fn evaluate(program: &Program) -> Run {
    let mut run = Run::new(program, Settings::default()).unwrap();
    black_box(run.evaluate().unwrap());
    run
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    group.bench_function("hello", |bencher| {
        bencher.iter(|| compile("print_endline \"hello\"", Notation::Ocaml, Machine::Secd, false));
    });
    for &machine in Machine::ALL {
        group.bench_function(BenchmarkId::new("maps", machine), |bencher| {
            bencher.iter(|| compile(MAPS, Notation::Ocaml, machine, false));
        });
    }
}

fn loading(criterion: &mut Criterion) {
    let image = compile(MAPS, Notation::Ocaml, Machine::Secd, false).stripped();
    let bytes = image.encode();
    let mut group = criterion.benchmark_group("load");
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    group.bench_function("decode and verify", |bencher| {
        bencher.iter(|| Image::decode(&bytes).unwrap())
    });
    group.bench_function("verify", |bencher| {
        let draft = || image.clone().into_draft();
        bencher.iter_batched(draft, |draft| draft.verify().unwrap(), BatchSize::SmallInput);
    });
    for engine in Engine::ALL {
        group.bench_function(BenchmarkId::new("prepare", engine.name()), |bencher| {
            bencher.iter_batched(
                || image.clone(),
                |image| Program::load(image, engine),
                BatchSize::SmallInput,
            );
        });
    }
}

fn allocating(criterion: &mut Criterion) {
    const TREES: &str = "type tree = Leaf | Node of tree * tree
        let rec build n = if n = 0 then Leaf else Node (build (n - 1), build (n - 1))
        let kept = Array.make 1024 Leaf";
    let mut group = criterion.benchmark_group("heap");
    for (name, work) in [
        ("short-lived", "for _ = 1 to 4096 do kept.(0) <- build 7 done"),
        ("promoted, then dead", "for i = 1 to 4096 do kept.(i mod 1024) <- build 7 done"),
        ("all live", "kept.(0) <- build 19"),
        ("large arrays", "for i = 1 to 64 do kept.(0) <- (Array.make 32768 (build 1)).(i) done"),
    ] {
        let image =
            compile(&format!("{TREES} let () = {work}"), Notation::Ocaml, Machine::Secd, false);
        let program = Program::load(image, Engine::Fast);
        group.throughput(Throughput::Bytes(evaluate(&program).stats().allocated_bytes));
        group.bench_function(name, |bencher| bencher.iter(|| evaluate(&program)));
    }
}

fn machines(criterion: &mut Criterion) {
    let fibonacci = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib 18";
    let mut group = criterion.benchmark_group("fibonacci");
    for &machine in Machine::ALL {
        for engine in Engine::ALL {
            let program =
                Program::load(compile(fibonacci, Notation::Textbook, machine, false), engine);
            group.bench_function(BenchmarkId::new(machine.name(), engine.name()), |bencher| {
                bencher.iter(|| evaluate(&program));
            });
        }
    }
}

/// The runs that Zúñiga and Bel-Enguix time, in their compilation scheme, printing included.
fn factorials(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("factorial");
    for (machine, engine) in [Machine::Msecd, Machine::Bigstep]
        .into_iter()
        .flat_map(|machine| Engine::ALL.map(|engine| (machine, engine)))
    {
        for n in [500, 600, 700, 800, 900] {
            let term = format!(r"(fix f. \n. if n = 0 then 1 else n * f (n - 1)) {n}");
            let program = Program::load(compile(&term, Notation::Textbook, machine, true), engine);
            group.bench_function(
                BenchmarkId::new(format!("{machine}/{}", engine.name()), n),
                |bencher| {
                    bencher.iter(|| {
                        let mut run = Run::new(&program, Settings::default()).unwrap();
                        let result = run.evaluate().unwrap();
                        run.print_result(result, Printing::default()).unwrap();
                    });
                },
            );
        }
    }
}

fn embedding(criterion: &mut Criterion) {
    let source = "external ask : int -> int = \"ask\" let add a b = a + b let relay n = ask n";
    let loader = landin::Loader::new().lend("ask", |n: i64| n).export("add").export("relay");
    let program = loader.compile("host.ml", source).unwrap();
    let mut group = criterion.benchmark_group("embedding");
    group.bench_function("fresh run", |bencher| {
        bencher.iter(|| program.start(landin::Settings::new()).finish::<()>().unwrap());
    });
    let mut run = program.start(landin::Settings::new());
    group.bench_function("call", |bencher| {
        bencher.iter(|| run.call::<i64>("add", black_box((1, 2))).unwrap())
    });
    group.bench_function("call that calls the host", |bencher| {
        bencher.iter(|| run.call::<i64>("relay", black_box((1,))).unwrap());
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1)).sample_size(30);
    targets = compiling, loading, allocating, machines, factorials, embedding
}
criterion_main!(benches);
