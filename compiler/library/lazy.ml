(* Computations that run once, when first forced. *)

type 'a t = 'a lazy_t

exception Undefined

external force : 'a lazy_t -> 'a = "%force"
external force_val : 'a lazy_t -> 'a = "%force"
external is_val : 'a lazy_t -> bool = "%is_forced"

let from_fun f = lazy (f ())

let from_val x =
  let%strict delayed = lazy x in
  let%strict _value = force delayed in
  delayed

let map f delayed = lazy (f (force delayed))
let map_val f delayed = let%strict delayed = delayed in if is_val delayed then from_val (f (force delayed)) else map f delayed
let lazy_from_fun f = from_fun f
let lazy_from_val x = from_val x
let lazy_is_val delayed = is_val delayed
