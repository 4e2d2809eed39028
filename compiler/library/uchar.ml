(* Unicode scalar values. *)

type t

external to_int : t -> int = "%identity"
external unsafe_of_int : int -> t = "%identity"
external of_char : char -> t = "%identity"
external unsafe_to_char : t -> char = "%identity"

let min = unsafe_of_int 0
let max = unsafe_of_int 0x10ffff
let rep = unsafe_of_int 0xfffd
let bom = unsafe_of_int 0xfeff
let is_valid n = let%strict n = n in (n >= 0 && n < 0xd800) || (n > 0xdfff && n <= 0x10ffff)
let is_char u = to_int u < 256
let _hexadecimal n = String.uppercase_ascii (_format_int n 16)

let of_int n =
  let%strict n = n in
  if is_valid n then unsafe_of_int n else invalid_arg (_hexadecimal n ^ " is not an Unicode scalar value")

let succ u = match to_int u with 0xd7ff -> unsafe_of_int 0xe000 | 0x10ffff -> invalid_arg "U+10FFFF has no successor" | n -> of_int (n + 1)
let pred u = match to_int u with 0xe000 -> unsafe_of_int 0xd7ff | 0 -> invalid_arg "U+0000 has no predecessor" | n -> of_int (n - 1)

let to_char u =
  let%strict n = to_int u in
  if n < 256 then Char.unsafe_chr n
  else invalid_arg ((if n < 0x1000 then "U+0" else "U+") ^ _hexadecimal n ^ " is not a latin1 character")

let utf_8_byte_length u =
  let%strict n = to_int u in
  if n < 0x80 then 1 else if n < 0x800 then 2 else if n < 0x10000 then 3 else 4

let utf_16_byte_length u = if to_int u < 0x10000 then 2 else 4

(* What decoding finds. *)
type utf_decode = { _is_valid : bool; _length : int; _uchar : t }

let utf_decode length u = { _is_valid = true; _length = length; _uchar = u }
let utf_decode_invalid length = { _is_valid = false; _length = length; _uchar = rep }
let utf_decode_is_valid decoded = decoded._is_valid
let utf_decode_length decoded = decoded._length
let utf_decode_uchar decoded = decoded._uchar
let seeded_hash seed (x : t) = Hashtbl.seeded_hash seed x
let hash u = _hash (to_int u)
let equal a b = to_int a = to_int b
let compare a b = compare (to_int a) (to_int b)
