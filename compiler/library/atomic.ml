(* References that threads could share. A run has one thread, so they are plain ones. *)

type 'a t = { mutable _content : 'a }

let make x = { _content = x }
let make_contended x = make x
let get r = r._content
let set r x = r._content <- x
let exchange r x = let%strict r = r in let%strict old = get r in set r x; old
let compare_and_set r seen x = let%strict r = r in get r == seen && (set r x; true)
let fetch_and_add r n = let%strict r = r in exchange r (get r + n)
let incr r = ignore (fetch_and_add r 1)
let decr r = ignore (fetch_and_add r (-1))
