(* Short strings and flat tuples are compared by quicker means than long and deep ones. *)
let table values =
  List.iter (fun a -> List.iter (fun b -> print_char "<=>".[compare a b + 1]; print_char (if a <= b then '.' else if a = b then '?' else ',')) values) values;
  print_newline ()

type tree = Leaf | Node of tree * int

let rec left n last = if n = 0 then Node (Leaf, last) else Node (left (n - 1) last, 0)
let long = String.make 70 'a'
let () = table [ ""; "\000"; "a"; "a\000"; "abcdefgh"; "abcdefgh\255"; "b"; "\200"; long; long ^ "b" ]
let () = table [ (0, 0); (0, -1); (-1, 5); (max_int, min_int); (0, 0) ]
let () = table [ Leaf; left 0 1; left 3 1; left 3 2; left 40 1; left 40 2 ]
