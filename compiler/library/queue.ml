(* First-in, first-out queues: a chain of cells that ends in the integer 0. *)

type 'a _cell = { _item : 'a; mutable _next : 'a _cell }
type 'a t = { mutable _length : int; mutable _first : 'a _cell; mutable _last : 'a _cell }

exception Empty

let create () = { _length = 0; _first = _magic 0; _last = _magic 0 }
let length q = q._length
let is_empty q = q._length = 0
let clear q = let%strict q = q in q._length <- 0; q._first <- _magic 0; q._last <- _magic 0

let _attach q count first last =
  let%strict length = q._length in
  if length = 0 then q._first <- first else q._last._next <- first;
  q._last <- last;
  q._length <- length + count

let add x q =
  let%strict cell = { _item = x; _next = _magic 0 } and q = q in
  _attach q 1 cell cell

let transfer source target =
  let%strict source = source and target = target in
  if source._length > 0 then _attach target source._length source._first source._last;
  clear source

let peek q = let%strict q = q in if q._length = 0 then raise Empty else q._first._item

let take q =
  let%strict q = q in
  let%strict cell = q._first and length = q._length in
  if length > 1 then (
    q._first <- cell._next;
    q._length <- length - 1)
  else if length = 1 then clear q
  else raise Empty;
  cell._item

let push x q = add x q
let pop q = take q
let top q = peek q
let drop q = let%strict _taken = take q in ()
let take_opt q = let%strict q = q in if q._length = 0 then None else let%strict x = take q in Some x
let peek_opt q = let%strict q = q in if q._length = 0 then None else let%strict x = peek q in Some x

let fold f start q =
  let rec along acc cell =
    let%strict cell = cell in
    if cell == _magic 0 then acc else let%strict acc = f acc cell._item in along acc cell._next
  in
  along start q._first

let iter f q = fold (fun () x -> f x) () q

let to_seq q =
  let rec from cell () = if cell == _magic 0 then Seq.Nil else let%strict next = cell._next in Seq.Cons (cell._item, from next) in
  let%strict first = q._first in
  from first

let add_seq q seq = let%strict q = q in Seq.iter (fun x -> add x q) seq
let of_seq seq = let%strict q = create () in add_seq q seq; q
let copy q = of_seq (to_seq q)
