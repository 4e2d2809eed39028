let%strict counts = Array.make 3 0
let () = Random.init 42; for _ = 1 to 60 do let%strict i = Random.int 3 in counts.(i) <- counts.(i) + 1 done
let () = print_endline (string_of_bool (Array.for_all (fun n -> n > 8) counts))
let%strict state = Random.get_state ()
let%strict x = Random.float 2.0
let () = print_endline (string_of_bool (x >= 0.0 && x < 2.0 && x = Random.State.float state 2.0))
