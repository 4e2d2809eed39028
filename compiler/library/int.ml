(* Integers. *)

type t = int

external add : int -> int -> int = "%int_add"
external sub : int -> int -> int = "%int_sub"
external mul : int -> int -> int = "%int_mul"
external div : int -> int -> int = "%int_div"
external rem : int -> int -> int = "%mod"
external neg : int -> int = "%int_neg"
external logand : int -> int -> int = "%and"
external logor : int -> int -> int = "%or"
external logxor : int -> int -> int = "%xor"
external shift_left : int -> int -> int = "%int_lsl"
external shift_right : int -> int -> int = "%int_asr"
external shift_right_logical : int -> int -> int = "%int_lsr"
external to_float : int -> float = "%float_of_int"

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let succ n = n + 1
let pred n = n - 1
let abs n = abs n
let lognot n = lnot n
let of_float x = int_of_float x
let to_string n = string_of_int n
let hash (n : int) = _hash n
let seeded_hash seed (n : int) = Hashtbl.seeded_hash seed n
let equal (a : int) b = a = b
let compare (a : int) b = compare a b
let min (a : int) b = let%strict a = a and b = b in if a <= b then a else b
let max (a : int) b = let%strict a = a and b = b in if a >= b then a else b
