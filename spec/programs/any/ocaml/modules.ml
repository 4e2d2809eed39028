let int n = print_int n; print_char ' '
module type MONOID = sig type t val zero : t val add : t -> t -> t end
module Sum = struct type t = int let zero = 0 let add = ( + ) let extra = 7 end
module Fold (M : MONOID) : sig val all : M.t list -> M.t end = struct let all = List.fold_left M.add M.zero end
module Pair (A : MONOID) (B : MONOID) : MONOID with type t = A.t * B.t = struct
  type t = A.t * B.t
  let zero = (A.zero, B.zero)
  let add (a, b) (c, d) = (A.add a c, B.add b d)
end
module Text = struct type t = string let zero = "" let add = ( ^ ) end
module Both = Fold (Pair (Sum) (Text))
let () = let n, s = Both.all [1, "a"; 2, "bc"] in int n; int (String.length s)

module Outer = struct
  let x = 1
  module Inner = struct let x = x + 1 type t = Leaf | Node of t * t exception Stop of int end
  include Inner
  let y = x + 1
end
module Alias = Outer.Inner
let () = int Outer.x; int Outer.y; int Alias.(x + x); let open Sum in int extra
let () = match Alias.(Node (Leaf, Leaf)) with Outer.(Node (Leaf, _)) -> int 1 | _ -> int 0
let () = try raise (Alias.Stop 4) with Outer.Stop n -> int n

(* What a signature leaves out does not hide an outer name. *)
let extra = 0
module Hidden : MONOID with type t := int = Sum
open Hidden
let () = int (add extra 1)

module Twice (F : functor (M : MONOID) -> MONOID with type t = M.t) (M : MONOID) = F (F (M))
module Shift (M : MONOID) = struct include M let add a b = add (add a b) b end
module Shifted = Twice (Shift) (Sum)
let () = int (Shifted.add 0 1)

(* One functor on one module gives one type. *)
module A = Set.Make (Int)
module B = Set.Make (Int)
let size (s : Set.Make(Int).t) = A.cardinal s
let () = int (size (A.union (A.singleton 1) (B.singleton 2)))

module type STACK = sig
  type 'a t
  exception Empty
  module Element : sig type t = private { n : int } val make : int -> t end
  val empty : 'a t
  val push : 'a -> 'a t -> 'a t
  val top : 'a t -> 'a
end
module Stack : STACK = struct
  type 'a t = 'a list
  exception Empty
  module Element = struct type t = { n : int } let make n = { n } end
  let empty = []
  let push = List.cons
  let top = function [] -> raise Empty | x :: _ -> x
end
let () = int Stack.((top (push (Element.make 9) empty)).n); (try int (Stack.top Stack.empty) with Stack.Empty -> int 0); print_newline ()
