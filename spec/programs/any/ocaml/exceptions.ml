exception Plain
exception Pair of int * string
exception Same = Plain
let show s = print_string s; print_char ' '
let name f = try f (); "none" with Plain -> "plain" | Pair (n, s) when n > 0 -> s | Failure s | Invalid_argument s -> s | Division_by_zero -> "zero"
let () = List.iter (fun f -> show (name f)) [ignore; (fun () -> raise Same); (fun () -> raise (Pair (1, "pair"))); (fun () -> failwith "failed"); (fun () -> ignore (1 / 0))]
let () = try show (name (fun () -> raise (Pair (0, "")))) with Pair _ -> show "passed on"

(* The cases for a value are outside the handler. *)
let first f = match f () with Some 0 -> raise Plain | Some n -> string_of_int n | None | exception Not_found -> "missing" | exception Plain -> "caught"
let () = List.iter (fun f -> show (try first f with Plain -> "escaped")) [(fun () -> Some 1); (fun () -> Some 0); (fun () -> None); (fun () -> raise Not_found); (fun () -> raise Plain)]

(* Each call declares a new exception. *)
let rec nest depth escape =
  let exception Local in
  try if depth = 0 then escape () else nest (depth - 1) (if depth = 2 then fun () -> raise Local else escape) with Local -> depth
let () = show (string_of_int (nest 3 (fun () -> -1)))

module Make () = struct exception E end
module One = Make ()
module Two = Make ()
let () = try raise One.E with Two.E -> show "two" | One.E -> show "one"
let () = try assert (1 > 2) with Assert_failure (_, line, column) -> show (string_of_int line ^ ":" ^ string_of_int column)
let () = print_newline (); raise (Pair (3, "end"))
