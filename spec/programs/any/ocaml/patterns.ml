let show s = print_string s; print_char ' '
let each f l = List.iter (fun x -> show (f x)) l; print_newline ()

let () = each (function 'a' .. 'f' -> "hex" | 'c' .. 'z' | 'A' .. 'Z' -> "letter" | '0' | '1' -> "bit" | '\000' .. '\255' -> "other") ['a'; 'd'; 'g'; 'Q'; '1'; '2'; '\255']
let () = each (function "" -> "empty" | "a" | "b" as s -> s ^ s | _ -> "?") [""; "b"; "c"]
let () = each (function 0. -> "zero" | -1.5 -> "negative" | _ -> "?") [-0.; -1.5; nan]
let () = each (function -1 -> "minus" | 0 | 1 -> "small" | 4611686018427387903 -> "max" | _ -> "?") [-1; 1; max_int; 7]
let () = each (function 1L -> "one" | 0x7fffffffffffffffL -> "max" | _ -> "?") [1L; Int64.max_int; 2L]
let () = each (function [||] -> "none" | [|x|] | [|_; x|] -> x | [|"a"; _; z|] -> z | _ -> "many") [[||]; [|"x"|]; [|"x"; "y"|]; [|"a"; "b"; "c"|]; [|"b"; "b"; "c"|]]
let () = each (function lazy (Some s) -> s | lazy None -> "none") [lazy (Some "some"); lazy None]
let () = each (function [] -> "0" | [_] -> "1" | a :: (b :: _ as rest) when a = b -> string_of_int (List.length rest) | _ -> "?") [[]; [1]; [2; 2; 3]; [1; 2]]
let () = each (fun (a, b) -> match a, b with (0, x | x, 0) when x > 1 -> "big" | (0, _ | _, 0) -> "zero" | pair -> string_of_int (fst pair)) [0, 2; 2, 0; 0, 1; 3, 4]

type point = { x : int; y : int }
type cell = { mutable content : int option; label : string }
let () = each (function { x = 0; _ } -> "axis" | { x; y } when x = y -> "diagonal" | { y; _ } -> string_of_int y) [{ x = 0; y = 1 }; { x = 2; y = 2 }; { x = 2; y = 3 }]
let () = each (function { content = Some n; _ } -> string_of_int n | { label; _ } -> label) [{ content = Some 1; label = "" }; { content = None; label = "none" }]
let () = each (fun { contents } -> contents) [ref "cell"]

(* The alias has a type of its own, in which the other constructor's parameter is free. *)
let map f = function Ok x -> Ok (f x) | Error _ as e -> e
let () = each (function Ok s | Error s -> s) [map string_of_int (Ok 1); map string_of_int (Error "e")]

let (first, second) :: _ = [(1, "two")]
let { x = px; y = py }, [third] = { x = 3; y = 4 }, [5]
let () = each string_of_int [first; String.length second; px; py; third]
let () = each (fun n -> try (function 1 -> "one") n with Match_failure (_, line, column) -> string_of_int line ^ ":" ^ string_of_int column) [1; 2]
