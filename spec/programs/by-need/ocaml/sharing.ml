let rec fibs = 0 :: 1 :: List.map2 ( + ) fibs (List.tl fibs)
let once = print_string "once "; 1
let () = print_string "first "; print_int (List.nth fibs 80 + once + once); print_newline ()
