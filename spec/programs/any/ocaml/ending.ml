let () = try raise Exit with e -> Printf.printf "%b %b %b\n" (e == Exit) (e != Not_found) (Failure "a" == e)
let () = try let [ x ] = [] in x with Match_failure (_, _, column) -> Printf.printf "%d\n" column
let () = at_exit (fun () -> print_endline "still called")
let () = failwith "end"
let () = print_endline "not reached"
