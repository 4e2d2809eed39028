(* The lazy machines hash in the library and the others in a primitive. These numbers are landin's own. *)

type t = Leaf | Node of t * float * t

let show x = print_int (Hashtbl.hash x); print_newline ()
let () = show 7; show "a string of two words"; show (1, [ "a"; "b" ]); show (Node (Leaf, 0.5, Node (Leaf, 1e300, Leaf)))
let () = show (ref (Some Int64.min_int)); show (Array.make 40 'x'); show (List.init 20 succ); show (Failure "x")
