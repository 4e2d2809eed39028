(* Integers of 32 bits. *)

include Int64.Fixed_ (struct
  type t = int32

  let bits = 32
  let name = "Int32"
end)

(* Floats of 32 bits: a sign, an exponent of 8 bits and a fraction of 23. *)

let float_of_bits (bits : int32) =
  let%strict bits = to_int bits in
  let%strict exponent = (bits asr 23) land 255 and fraction = bits land 0x7fffff in
  let size =
    match exponent with
    | 255 -> if fraction = 0 then infinity else nan
    | 0 -> ldexp (float fraction) (-149)
    | _ -> ldexp (float (fraction + 0x800000)) (exponent - 150)
  in
  copysign size (float bits)

let bits_of_float x =
  let%strict x = x in
  let%strict size = abs_float x in
  let%strict exponent = if size = 0.0 then -125 else Int.max (-125) (snd (frexp size)) in
  (* Adding 2 to the 52 rounds to the nearest whole number, and a tie to the even one. *)
  let rounded = truncate (ldexp (Float.min size 0x1p128) (24 - exponent) +. 0x1p52 -. 0x1p52) in
  let bits = if x <> x then 0x7fc00000 else if size >= 0x1p128 then 0x7f800000 else ((exponent + 125) lsl 23) + rounded in
  of_int (if _sign_bit x then bits + 0x80000000 else bits)
