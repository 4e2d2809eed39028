//! A run takes no native stack for its calls, returns or loop turns. Where handlers call each
//! other, that rests on the compiler's making each such call a jump.

use crate::{image, options};
use landin_compiler::Notation;
use landin_format::Machine;
use landin_spec::Behaviour;
use landin_vm::{Engine, Program, Settings};

const SOURCE: &str = "
    let steps = [| (fun a b -> a + b); (fun a -> let d = a mod 7 in fun b -> b + d - d + a) |]
    let rec descend n x y =
      if n = 0 then 0
      else
        let partial = steps.(n land 1) 1 and late = lazy (string_of_int n < \"~\" && sin x < 2.) in
        let below = try descend (n - 1) y x with Not_found -> 0 in
        if Lazy.force late then partial below else raise Not_found
    let () = print_int (descend 60_000 1e50 0.5)";

#[test]
fn a_long_and_deep_run_fits_a_small_thread() {
    for machine in [Machine::Secd, Machine::KamLazy] {
        let program =
            Program::load(image(SOURCE, &options(Notation::Ocaml, machine)), Engine::Fast);
        let run = move || Behaviour::of(&program, b"", Settings::default()).0.output;
        let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(run);
        assert_eq!(thread.expect("a thread").join().expect("no panic"), b"60000");
    }
}
