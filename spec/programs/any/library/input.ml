let%strict n = read_int ()
let () = for _ = 1 to n do print_endline (String.uppercase_ascii (read_line ())) done
let () = print_char (input_char stdin); print_endline (really_input_string stdin 2)
let () = try while true do print_endline (input_line stdin) done with End_of_file -> print_endline "end"
