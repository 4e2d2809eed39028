let show l = print_endline (String.concat " " (List.map string_of_int l))

let floats l = print_endline (String.concat " " (List.map string_of_float l))
let parsed s = match int_of_string_opt s with Some n -> n | None -> 999
let () = show (List.map parsed [ "-0x1F"; "+1_0"; "0b11"; "0o17"; ""; "_1"; " 1"; "0x" ])
let () = show (List.map parsed [ "4611686018427387904"; "-4611686018427387904"; "0x7fffffffffffffff"; "0x8000000000000000" ])
let () = show [ abs min_int; min_int / -1; -7 mod 2; -1 lsr 60; -8 asr 1; lnot 5; truncate (-2.7); max 1 2 ]
let () = floats [ 1.0; -0.0; 0.1 +. 0.2; 1e12; 1e11; 1.5e-7; infinity; float_of_string "0x1p-2"; float max_int ]
let () = floats [ Float.round 2.5; Float.round (-0.4); Float.round 0.49999999999999994; Float.trunc (-1.5); mod_float (-7.0) 2.0 ]
let () = floats [ ldexp 3.0 (-1074); ldexp 5e-324 2000; fst (frexp 48.0); fst (modf (-2.25)); Float.min 0.0 (-0.0); Float.succ 0.0 ]
let () = floats [ 2.0 ** 10.0; atan2 1.0 (-1.0); hypot 3.0 4.0; exp (log 2.0); asinh 1.0; acosh 2.0; atanh 0.5 ]
