open Printf
let () = printf "%d|%5d|%-5d|%05d|%+d|% d|%.3d|%8.3d|%#d\n" 1 2 3 (-4) 5 6 7 (-8) 1234567
let () = printf "%x|%X|%#x|%#o|%u|%08x|%#06x|%Ld|%Lx|%lx\n" 255 255 255 8 (-1) 48879 10 (-5L) (-1L) (-1l)
let () = printf "%s|%5s|%-5s|%S|%c|%C|%b|%B|%%|@.\n" "a" "b" "c" "q\"\n" 'x' '\n' true false
let () = printf "%f|%.2f|%8.3f|%-8.1f|%08.2f|%+.0f|%e|%.2E|%g|%G\n" 1.5 2.345 3.14159 2. (-1.5) 2.5 1234.5 0.00012 1e10 1e-10
let () = printf "%F|%F|%F|%h|%5f|%05f|%*d|%-*d|%.*f\n" 1. 0.1 neg_infinity 1.5 infinity neg_infinity 4 1 3 2 1 0.25
let pair channel (a, b) = fprintf channel "(%d, %d)" a b
let () = printf "%a %t%!\n" pair (1, 2) (fun channel -> output_string channel "t")
let () = print_endline (sprintf "<%a|%s>" (fun () n -> string_of_int n) 3 "s")
let () = List.iter (printf "item %d; ") [1; 2]; ifprintf stdout "%d" 3; ksprintf print_endline "%d%s" 4 "k"
let log format = printf ("log: " ^^ format ^^ "\n")
let greeting : (string -> unit, out_channel, unit) format = "hello %s"
let () = log "%d %s" 1 "a"; log greeting "you"; print_endline (string_of_format greeting)
let () = printf (if true then "%d yes\n" else "%d no\n") 1
let () = Printf.printf "[%.4s] [%#F] [%+F] [%#.4x] [%#.4x] [%#.7d] [%+#d]\n" "ab" 1.5 nan 0 255 1234 1234
