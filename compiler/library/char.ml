(* Characters, which are bytes. *)

type t = char

external code : char -> int = "%identity"
external unsafe_chr : int -> char = "%identity"

let chr n = let%strict n = n in if n < 0 || n > 255 then invalid_arg "Char.chr" else unsafe_chr n
let _shift c distance = unsafe_chr (code c + distance)
let lowercase_ascii = function 'A' .. 'Z' as c -> _shift c 32 | c -> c
let uppercase_ascii = function 'a' .. 'z' as c -> _shift c (-32) | c -> c

(* The old names read their argument as Latin-1. *)
let lowercase = function ('\192' .. '\214' | '\216' .. '\222') as c -> _shift c 32 | c -> lowercase_ascii c
let uppercase = function ('\224' .. '\246' | '\248' .. '\254') as c -> _shift c (-32) | c -> uppercase_ascii c

external _bytes_make : int -> char -> string = "%bytes_make"

let _to_string c = _string_sub (_bytes_make 1 c) 0 1

let escaped = function
  | '\'' -> "\\'"
  | '\\' -> "\\\\"
  | '\n' -> "\\n"
  | '\t' -> "\\t"
  | '\r' -> "\\r"
  | '\b' -> "\\b"
  | ' ' .. '~' as c -> _to_string c
  | c -> "\\" ^ _string_sub (string_of_int (1000 + code c)) 1 3

let equal (a : char) b = a = b
let compare a b = code a - code b
let seeded_hash seed (x : char) = Hashtbl.seeded_hash seed x
let hash (c : char) = _hash c
