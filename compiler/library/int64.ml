(* Integers of 64 bits. Each is an unbounded integer that every operation keeps in range. *)

(* The operations for any width. [Int32] shares them. *)
module Fixed_ (Width : sig
  type t

  val bits : int
  val name : string
end) =
struct
  type t = Width.t

  external _exact : t -> int = "%identity"
  external _in_range : int -> t = "%identity"
  external rem : t -> t -> t = "%mod"
  external logand : t -> t -> t = "%and"
  external logor : t -> t -> t = "%or"
  external logxor : t -> t -> t = "%xor"
  external to_float : t -> float = "%float_of_int"

  let of_int n = _in_range (_truncate n Width.bits)
  let to_int n = _to_int (_exact n)
  let zero = _in_range 0
  let one = _in_range 1
  let minus_one = _in_range (-1)
  let min_int = _in_range (_exact_lsl (-1) (Width.bits - 1))
  let max_int = _in_range (_exact_sub (_exact_lsl 1 (Width.bits - 1)) 1)
  let add a b = of_int (_exact_add (_exact a) (_exact b))
  let sub a b = of_int (_exact_sub (_exact a) (_exact b))
  let mul a b = of_int (_exact_mul (_exact a) (_exact b))
  let div a b = of_int (_exact_div (_exact a) (_exact b))
  let neg n = sub (_in_range 0) n
  let succ n = add n (_in_range 1)
  let pred n = sub n (_in_range 1)
  let abs n = let%strict n = n in if _exact n < 0 then neg n else n
  let lognot n = logxor n (_in_range (-1))

  let _unsigned n =
    let%strict n = _exact n in
    if n < 0 then _exact_add n (_exact_lsl 1 Width.bits) else n

  let unsigned_div a b = of_int (_exact_div (_unsigned a) (_unsigned b))
  let unsigned_rem a b = of_int (_unsigned a mod _unsigned b)
  let unsigned_compare a b = compare (_unsigned a) (_unsigned b)
  let unsigned_to_int n = let%strict n = _unsigned n in if n <= Stdlib.max_int then Some n else None
  let shift_left n count = of_int (_exact_lsl (_exact n) (count land (Width.bits - 1)))
  let shift_right n count = _in_range (_exact_asr (_exact n) (count land (Width.bits - 1)))
  let shift_right_logical n count = of_int (_exact_asr (_unsigned n) (count land (Width.bits - 1)))
  let of_float x = of_int (_int_of_float x)
  let to_string n = string_of_int (_exact n)
  let of_string_opt s : t option = _magic (_parse_fixed Width.bits s)
  let of_string s = match of_string_opt s with Some n -> n | None -> failwith (Width.name ^ ".of_string")
  let seeded_hash seed n = Hashtbl.seeded_hash seed (_exact n)
  let hash n = _hash (_exact n)
  let equal a b = _exact a = _exact b
  let compare a b = compare (_exact a) (_exact b)
  let min a b = _in_range (Int.min (_exact a) (_exact b))
  let max a b = _in_range (Int.max (_exact a) (_exact b))
end

include Fixed_ (struct
  type t = int64

  let bits = 64
  let name = "Int64"
end)

external of_int32 : int32 -> int64 = "%identity"
external of_nativeint : nativeint -> int64 = "%identity"
external to_nativeint : int64 -> nativeint = "%identity"
external bits_of_float : float -> int64 = "%bits_of_float"
external float_of_bits : int64 -> float = "%float_of_bits"

let to_int32 (n : int64) : int32 = _magic (_truncate (_magic n) 32)
