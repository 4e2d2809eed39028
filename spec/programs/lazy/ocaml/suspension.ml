let int n = print_int n; print_char ' '
let rec never () = never ()
let rec from n = n :: from (n + 1)
let rec evens = 0 :: List.map succ odds and odds = List.map succ evens
let rec split = function x :: y :: rest -> let xs, ys = split rest in (x :: xs, y :: ys) | _ -> ([], [])
let () =
  let unused = failwith "a let" in
  let _ = never () in
  let a, b = never () in
  int (fst (1, never ())); int ((fun _ -> 2) (1 / 0)); int (List.length [never (); unused; a; b]);
  int (List.nth odds 2); int (List.nth (snd (split (from 0))) 3);
  (* A match reads from the top and from the left, and no further than it must. *)
  int (match (1, never ()) with 0, 0 -> 0 | 1, _ -> 6 | _ -> 0);
  int (match Some (never ()) with None -> 0 | Some _ -> 7);
  let () = int 8 in
  print_newline ()
