(* Last-in, first-out stacks. Traversals start at the top. *)

type 'a t = { mutable _items : 'a list; mutable _length : int }

exception Empty

let create () = { _items = []; _length = 0 }
let length s = s._length
let is_empty s = s._length = 0
let clear s = let%strict s = s in s._items <- []; s._length <- 0
let copy s = let%strict s = s in { _items = s._items; _length = s._length }

let push x s =
  let%strict x = x and s = s in
  let%strict below = s._items in
  s._items <- x :: below;
  s._length <- s._length + 1

let _shorten s below = s._items <- below; s._length <- s._length - 1
let pop s = let%strict s = s in match s._items with x :: below -> _shorten s below; x | [] -> raise Empty
let pop_opt s = let%strict s = s in match s._items with x :: below -> _shorten s below; Some x | [] -> None
let drop s = let%strict _popped = pop s in ()
let top s = match s._items with x :: _ -> x | [] -> raise Empty
let top_opt s = match s._items with x :: _ -> Some x | [] -> None
let iter f s = List.iter f s._items
let fold f start s = List.fold_left f start s._items
let to_seq s = let%strict items = s._items in List.to_seq items
let add_seq s seq = let%strict s = s in Seq.iter (fun x -> push x s) seq
let of_seq seq = let%strict s = create () in add_seq s seq; s
