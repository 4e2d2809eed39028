(* A decision tree for these rows is exponential, so they are tested in turn. *)
type t = A | B | C of int
let f = function
  | (A | B), (A | B), (A | B), (A | B), (A | B), (A | B), (C x), (C y) when x < y -> x + y
  | A, _, _, _, A, _, _, _ -> 1
  | _, A, _, _, _, A, _, _ -> 2
  | _, _, A, _, _, _, A, _ -> 3
  | _, _, _, A, _, _, _, A -> 4
  | B, _, _, _, _, _, _, B -> 5
  | _, B, _, _, _, _, B, _ -> 6
  | _, _, (C (1 as n) | C (2 as n)), _, _, (B | C 0), _, C m -> 10 * n + m
  | _, _, _, B, B, _, _, _ -> 7
  | _ -> 0
let () =
  List.iter (fun row -> print_int (f row); print_char ' ')
    [ A, B, A, B, A, B, C 40, C 50; A, B, A, B, A, B, C 5, C 4; B, A, B, B, B, A, B, B; B, B, A, B, B, B, A, A;
      B, B, B, A, B, B, A, A; B, A, B, B, B, B, A, B; A, B, B, A, B, B, B, B; C 0, C 0, C 2, C 0, C 0, C 0, C 0, C 3;
      C 0, C 0, C 3, B, B, C 0, C 0, C 3; C 0, C 0, C 0, C 0, C 0, C 0, C 0, C 0 ];
  print_newline ()
