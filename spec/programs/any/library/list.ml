let show l = print_endline (String.concat " " (List.map string_of_int l))
let truths l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()

let l = [ 3; 1; 4; 1; 5 ]
let even n = n mod 2 = 0
let () = show [ List.length l; List.hd l; List.nth l 2; List.compare_lengths l [ 1 ]; List.compare_length_with l 5 ]
let () = show (List.rev l @ List.tl l)
let () = show (List.concat [ [ 1 ]; []; List.init 3 succ; List.rev_append [ 8; 7 ] [ 9 ] ])
let () = show (List.mapi ( * ) l @ List.rev_map succ l)
let () = show (List.filter even l @ List.filteri (fun i _ -> i > 2) l)
let () = show (List.filter_map (fun n -> if n > 3 then Some (-n) else None) l)
let () = show (List.concat_map (fun n -> List.init (n mod 3) Fun.id) l)
let () = show [ List.fold_left ( - ) 0 l; List.fold_right ( - ) l 0; List.find even l; List.assoc 2 [ (1, 5); (2, 6) ] ]
let () = match List.fold_left_map (fun sum n -> (sum + n, sum)) 0 l with sum, sums -> show (sum :: sums)
let () = match List.partition even l with yes, no -> show (yes @ (0 :: no))
let () = match List.split (List.combine [ 1; 2 ] [ 3; 4 ]) with a, b -> show (a @ b)
let () = show (List.map2 ( + ) l l @ List.rev_map2 ( - ) [ 5; 9 ] [ 1; 2 ])
let () = show (List.map snd (List.remove_assoc 1 [ (0, 0); (1, 1); (1, 2) ]))
let () = show (List.of_seq (List.to_seq l))
let () = truths [ List.mem 4 l; List.mem 2 l; List.exists even l; List.for_all even l; List.mem nan [ nan ] ]
let () = truths [ List.find_opt (( < ) 9) l = None; List.equal ( = ) l l; List.compare compare [ 1 ] [ 1; 0 ] < 0 ]
let () = List.iteri (fun i n -> print_int (i + n)) l; List.iter2 (fun a b -> print_int (a * b)) l l; print_newline ()
