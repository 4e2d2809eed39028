let show l = print_endline (String.concat " " (List.map string_of_int l))

let () = show (Option.to_list (Option.bind (Some 1) (fun n -> Option.map succ (Some n))))
let () = show [ Option.fold ~none:0 ~some:succ (Some 4); Option.compare compare None (Some 0); Fun.flip ( - ) 1 5 ]
let () = show [ Result.value (Result.map succ (Ok 1)) ~default:0; Result.get_error (Result.bind (Error 3) Result.ok) ]
let () = show (List.of_seq (Seq.flat_map (fun n -> Seq.cons n (Seq.return 0)) (Seq.unfold (fun n -> if n < 3 then Some (n, n + 1) else None) 1)))
let () = show (ListLabels.map ~f:succ [ ArrayLabels.fold_left [| 1; 2 |] ~init:3 ~f:( + ) ])
let () = try Fun.protect ~finally:(fun () -> print_string "finally ") (fun () -> raise Exit) with Exit -> print_endline "raised"
let%strict delayed = lazy (print_string "once "; 2)
let () = if not (Lazy.is_val delayed) then print_int (Lazy.force delayed); if Lazy.is_val delayed then print_int (Lazy.force delayed)
let () = print_float Complex.(norm (div (mul i { re = 3.0; im = 4.0 }) (sqrt (neg one)))); print_newline ()
let () = at_exit (fun () -> print_endline "last"); at_exit (fun () -> print_endline "first")
