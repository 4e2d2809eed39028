
let show l = print_endline (String.concat " " (List.map Int64.to_string l))
let () = show Int64.[ succ max_int; neg min_int; div min_int (-1L); mul 6364136223846793005L 1442695040888963407L ]
let () = show Int64.[ shift_left 3L 62; shift_right min_int 62; shift_right_logical (-1L) 1; logxor min_int (-1L) ]
let () = show Int64.[ rem (-7L) 2L; unsigned_div (-1L) 2L; of_string "0xffffffffffffffff"; bits_of_float (-2.0); of_float 1e18 ]
let () = print_int (Int64.to_int Int64.max_int); print_int (Int64.compare Int64.min_int 0L); print_newline ()
let () = print_endline Int32.(to_string (add max_int 1l) ^ " " ^ to_string (shift_right_logical (-1l) 28))
