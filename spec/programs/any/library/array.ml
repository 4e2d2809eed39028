let truths l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()

let show a = Array.iter (fun n -> print_int n; print_char ' ') a; print_newline ()
let%strict a = Array.init 6 (fun i -> i * i)
let () = show (Array.append (Array.sub a 4 2) (Array.concat [ [| 7 |]; [||]; Array.make 2 8 ]))
let () = Array.blit a 0 a 1 4; show a; Array.blit a 2 a 0 4; Array.fill a 4 1 (-1); show a
let () = show (Array.mapi ( + ) (Array.map2 ( * ) a a))
let () = show [| Array.fold_left ( - ) 0 a; Array.fold_right ( - ) a 0; Array.length [||] |]
let%strict grid = Array.make_matrix 2 3 0
let%strict copied = Array.copy a
let () = grid.(0).(1) <- 5; Array.iter show grid; copied.(0) <- 99; show a
let () = show (Array.of_seq (Seq.map fst (Array.to_seqi a)))
let () = truths [ Array.mem 9 a; Array.exists (( > ) 0) a; Array.for_all (( < ) 0) a; Array.find_opt (( < ) 4) a = Some 9 ]
