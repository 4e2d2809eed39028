let bool b = print_char (if b then 'T' else 'F')
let all a b = bool (a = b); bool (a <> b); bool (a < b); bool (a <= b); bool (a > b); bool (a >= b); print_int (compare a b); print_char ' '
let floats (a : float) b = bool (a = b); bool (a <> b); bool (a < b); bool (a <= b); bool (a > b); bool (a >= b); print_int (compare a b); print_char ' '
let ints (a : int) b = bool (a = b); bool (a <> b); bool (a < b); bool (a <= b); bool (a > b); bool (a >= b); print_int (compare a b); print_char ' '
type t = A | B of int | C | D of int * int
let () = ints 1 2; ints 2 2; ints max_int min_int; floats 1. 2.; floats nan nan; floats 0. (-0.); all nan 1.; print_newline ()
let () = all "ab" "b"; all [1; 2] [1]; all C (B 0); all (D (1, 2)) (B 5); all (Some [|1|]) (Some [|1|]); all (1, "a") (1, "b"); print_newline ()
let () = bool ([1] = []); bool (None <> Some 1); bool (C = C); bool (B 1 = A); bool (false < true); bool ('a' < 'b'); print_newline ()
let () = try bool (succ = succ) with Invalid_argument message -> print_endline message
