[@@@landin.unbounded]
let rec factorial n = if n = 0 then 1 else n * factorial (n - 1)
let name = function 100000000000000000000 -> "ten to the twenty" | _ -> "other"
let () = Printf.printf "%d %d %d\n" (factorial 25) (max_int + 1) (-(1 lsl 70))
let () = print_endline (name (10000000000 * 10000000000))
let () = for i = max_int to max_int + 1 do print_int (i - max_int) done; print_newline ()
