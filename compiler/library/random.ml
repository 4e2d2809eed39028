(* Pseudo-random numbers: a counter with an odd step, scrambled by multiplying and shifting, after
   Steele, Lea and Flood's SplitMix. The sequence is the same on every machine. An image has no
   source of entropy, so [self_init] leaves it as it is. *)

module State = struct
  type t = { mutable _counter : int }

  let _scramble n =
    let%strict n = n in
    let%strict n = _wrap_mul (n lxor _wrap_lsr n 30) 0x3f58476d1ce4e5b9 in
    let%strict n = _wrap_mul (n lxor _wrap_lsr n 27) 0x14d049bb133111eb in
    n lxor _wrap_lsr n 31

  (* 62 random bits. *)
  let _next state =
    let%strict state = state in
    state._counter <- _wrap_add state._counter 0x1e3779b97f4a7c15;
    _wrap_lsr (_scramble state._counter) 1

  let _absorb counter seed = _scramble (_wrap_add (_wrap_add counter 1) (_truncate seed 63))
  let make seeds = { _counter = Array.fold_left _absorb 0 seeds }
  let make_self_init () = { _counter = 0 }
  let copy state = { _counter = state._counter }
  let split state = { _counter = _next state }
  let bits state = _next state land 0x3fffffff
  let bool state = _next state land 1 = 1
  let float state bound = float_of_int (_next state asr 9) *. 1.1102230246251565e-16 *. bound

  (* Draws again in the last, incomplete stretch, which would favour small results. *)
  let rec _below state bound =
    let%strict n = _next state in
    let%strict result = n mod bound in
    if n - result <= max_int - bound + 1 then result else _below state bound

  let _bounded name limit state bound =
    let%strict state = state and bound = bound in
    if bound <= 0 || bound > limit then invalid_arg name else _below state bound

  let int state bound = _bounded "Random.int" 0x3fffffff state bound
  let full_int state bound = _bounded "Random.full_int" max_int state bound
  let int32 state (bound : int32) : int32 = _magic (_bounded "Random.int32" max_int state (_magic bound))

  (* Below a bound that may pass 62 bits. With 124 bits drawn, no bias can be seen. *)
  let _wide state bound =
    let%strict state = state in
    _exact_add (_exact_lsl (_next state) 62) (_next state) mod bound

  let int64 state (bound : int64) : int64 =
    let%strict bound : int = _magic bound in
    if bound <= 0 then invalid_arg "Random.int64" else _magic (_wide state bound)

  let nativeint state bound = Int64.to_nativeint (int64 state (Int64.of_nativeint bound))
  let bits32 state = Int32.of_int (_next state)
  let bits64 state = Int64.of_int (_wide state (_exact_lsl 1 64))

  let int_in_range state ~min ~max =
    let%strict min = (min : int) and max = max in
    if min > max then invalid_arg "Random.int_in_range"
    else _exact_add min (_wide state (_exact_add (_exact_sub max min) 1))
end

let%strict _state = State.make_self_init ()
let get_state () = State.copy _state
let set_state state = _state.State._counter <- state.State._counter
let full_init seeds = set_state (State.make seeds)
let init seed = full_init [| seed |]
let self_init () = ()
let split () = State.split _state
let bits () = State.bits _state
let bits32 () = State.bits32 _state
let bits64 () = State.bits64 _state
let bool () = State.bool _state
let int bound = State.int _state bound
let full_int bound = State.full_int _state bound
let int_in_range ~min ~max = State.int_in_range _state ~min ~max
let int32 bound = State.int32 _state bound
let int64 bound = State.int64 _state bound
let nativeint bound = State.nativeint _state bound
let float bound = State.float _state bound
