let show l = print_endline (String.concat " " (List.map string_of_int (List.take 4 l)))
let rec naturals = 0 :: List.map succ naturals
let rec fibonacci = 0 :: 1 :: List.map2 ( + ) fibonacci (List.tl fibonacci)
let even n = n mod 2 = 0
let () = show (List.drop 5 fibonacci)
let () = show (List.filter even naturals @ [ 0 ])
let () = show (snd (List.partition even naturals))
let () = show (fst (List.split (List.combine fibonacci naturals)))
let () = show (List.concat (List.mapi (fun i n -> [ i; -n ]) naturals))
let () = show (List.concat_map (fun n -> List.init n Fun.id) naturals)
let () = show (List.fold_right (fun n rest -> (n * n) :: rest) naturals [])
let () = show (List.merge compare naturals (List.of_seq (Seq.ints 1)))
let () = show [ List.nth naturals 9; List.find (( < ) 10) fibonacci; compare naturals fibonacci; List.compare_length_with naturals 3 ]
let () = print_endline (string_of_bool (List.mem 5 naturals && Hashtbl.hash naturals <> Hashtbl.hash fibonacci))
