module M = Map.Make (Int)

let show m = M.iter (fun k v -> print_int k; print_string v; print_char ' ') m; print_newline ()
let%strict m = List.fold_left (fun m k -> M.add k "a" m) M.empty [ 1; 2; 3; 7; 6; 5; 4 ]
let%strict n = M.add 9 "b" (M.singleton 3 "b")
let () = show (M.remove 4 (M.add 2 "c" (M.update 7 (fun _ -> None) m)))
let () = show (M.union (fun _ a b -> Some (a ^ b)) m n)
let () = show (M.merge (fun _ a b -> if a = None then b else if b = None then None else a) m n)
let () = match M.split 3 m with below, _, above -> show below; show (M.map String.uppercase_ascii above)
let () = show (fst (M.partition (fun k _ -> k land 1 = 0) m))
let () = List.iter print_int [ M.cardinal m; fst (M.max_binding m); fst (M.find_first (fun k -> k > 4) m); M.compare compare m n ]
let () = Seq.iter (fun (k, _) -> print_int k) (Seq.append (M.to_seq_from 6 m) (M.to_rev_seq n)); print_newline ()
let () = print_endline (try M.find 8 m with Not_found -> M.find 9 n)
