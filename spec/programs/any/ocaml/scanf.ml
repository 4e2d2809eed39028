open Scanf
let () = scanf " %d %f %s" (Printf.printf "%d %g %s\n")
let () = scanf " %[^\n]\n%c" (Printf.printf "%s|%c\n")
let () = sscanf "move 3 from a,b:-0x1f" "move %d from %s@,%[a-c]:%i%!" (Printf.printf "%d %s %s %d\n")
let () = sscanf "12345 \"a\\n\" true ff" "%2d%_d %S %B %x%n" (Printf.printf "%d %S %B %d %d\n")
let attempt s = try sscanf s "x=%d" string_of_int with Scan_failure cause -> cause | End_of_file -> "end"
let () = List.iter (fun s -> print_endline (attempt s)) ["x=1"; "y=1"; "x=a"; "x="]
