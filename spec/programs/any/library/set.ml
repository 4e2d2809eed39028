let truths l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()

module S = Set.Make (Char)

let show s = S.iter print_char s; print_newline ()
let%strict a = S.of_seq (String.to_seq "machine")
let%strict b = S.of_list [ 'n'; 'a'; 'm'; 'e'; 'd' ]
let () = show (S.union a b); show (S.inter a b); show (S.diff a b); show (S.remove 'h' a)
let () = show (S.map (fun c -> if c < 'f' then 'z' else c) b); show (S.filter (( < ) 'h') a)
let () = List.iter print_char (S.min_elt a :: S.max_elt a :: S.elements b); print_newline ()
let () = truths [ S.subset b a; S.disjoint a (S.singleton 'z'); S.equal b (S.add 'a' b); S.compare a b < 0; S.add 'a' a == a ]
