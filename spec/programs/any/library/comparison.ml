let show l = print_endline (String.concat " " (List.map string_of_int l))
let truths l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()

type t = Low | High | One of int | Two of t * string
type counter = { mutable count : int; name : string }

let () = show [ compare High Low; compare High (One 0); compare (Two (Low, "b")) (One 9); compare (Two (Low, "a")) (Two (Low, "b")) ]
let () = show [ compare [| 9 |] [| 1; 1 |]; compare [ 1; 2 ] [ 1; 2; 0 ]; compare (1, nan) (1, nan); compare nan 0.0 ]
let () = truths [ (1, nan) = (1, nan); (1, nan) <> (1, nan); [ nan ] < [ 1.0 ]; [ nan ] >= [ 1.0 ]; (0, nan) < (1, nan); [ 0.0 ] = [ -0.0 ] ]
let () = truths [ { count = 1; name = "a" } = { count = 1; name = "a" }; (1, succ) < (2, succ); Failure "a" = Failure "a" ]
let () = truths [ Hashtbl.hash (1, [ "a" ^ "b" ]) = Hashtbl.hash (2 - 1, [ "ab" ]); Hashtbl.hash 0.0 = Hashtbl.hash (-0.0) ]
