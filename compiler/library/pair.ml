(* Pairs. *)

type ('a, 'b) t = 'a * 'b

let make a b = (a, b)
let fst = fst
let snd = snd
let swap (a, b) = (b, a)
let fold f (a, b) = f a b
let map f g (a, b) = (f a, g b)
let iter (f : 'a -> unit) (g : 'b -> unit) (a, b) = f a; g b
let map_fst f (a, b) = (f a, b)
let map_snd g (a, b) = (a, g b)
let equal same_first same_second ((a, b) : 'a * 'b) ((c, d) : 'a * 'b) = same_first a c && same_second b d

let compare by_first by_second ((a, b) : 'a * 'b) ((c, d) : 'a * 'b) =
  match by_first a c with 0 -> by_second b d | order -> order
