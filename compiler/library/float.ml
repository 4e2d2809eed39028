(* Floats of 64 bits. *)

type t = float

external neg : float -> float = "%float_neg"
external add : float -> float -> float = "%float_add"
external sub : float -> float -> float = "%float_sub"
external mul : float -> float -> float = "%float_mul"
external div : float -> float -> float = "%float_div"
external rem : float -> float -> float = "%float_rem"
external fma : float -> float -> float -> float = "%float_fma"
external abs : float -> float = "%float_abs"
external pow : float -> float -> float = "%float_pow"
external cbrt : float -> float = "%float_cbrt"
external log2 : float -> float = "%float_log2"
external of_int : int -> float = "%float_of_int"

let zero = 0.0
let one = 1.0
let minus_one = -1.0
let pi = 3.141592653589793
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let max_float = max_float
let min_float = min_float
let epsilon = epsilon_float
let sqrt x = sqrt x
let exp x = exp x
let exp2 x = 2.0 ** x
let expm1 x = expm1 x
let log x = log x
let log10 x = log10 x
let log1p x = log1p x
let sin x = sin x
let cos x = cos x
let tan x = tan x
let asin x = asin x
let acos x = acos x
let atan x = atan x
let atan2 y x = atan2 y x
let hypot x y = hypot x y
let sinh x = sinh x
let cosh x = cosh x
let tanh x = tanh x
let asinh x = asinh x
let acosh x = acosh x
let atanh x = atanh x
let floor x = floor x
let ceil x = ceil x
let trunc x = _whole_part x
let modf x = modf x
let frexp x = frexp x
let ldexp x n = ldexp x n
let copy_sign x y = copysign x y
let sign_bit x = _sign_bit x
let classify_float x = classify_float x
let to_int x = int_of_float x
let to_string x = string_of_float x
let of_string s = float_of_string s
let of_string_opt s = float_of_string_opt s
let is_nan (x : float) = let%strict x = x in x <> x
let is_finite x = abs x < infinity
let is_infinite x = abs x = infinity
let is_integer x = let%strict x = x in floor x = x && is_finite x

let round x =
  let%strict x = x in
  let%strict whole = trunc x in
  if abs (x -. whole) >= 0.5 then whole +. copysign 1.0 x else whole

(* Below 1 by Taylor's series; from there on [erfc] is Laplace's continued fraction. *)
let _erf_series x =
  let rec sum n rest =
    let%strict n = n and rest = rest in
    if n = 0.0 then rest else sum (n -. 1.0) ((1.0 /. ((2.0 *. n) -. 1.0)) -. (x *. x /. n *. rest))
  in
  1.1283791670955126 *. x *. sum 24.0 0.0

let _erfc_fraction x =
  let rec fraction n rest = let%strict n = n and rest = rest in if n = 0.0 then rest else fraction (n -. 0.5) (x +. (n /. rest)) in
  let%strict square = x *. x in
  if x > 28.0 then 0.0 else 0.5641895835477563 *. exp (-.square) *. (1.0 -. fma x x (-.square)) /. fraction 120.0 x

let erf x = let%strict x = x in if abs x >= 1.0 then copysign (1.0 -. _erfc_fraction (abs x)) x else _erf_series x
let erfc x = let%strict x = x in if x >= 1.0 then _erfc_fraction x else 1.0 -. erf x

let next_after x toward =
  let%strict x = x and toward = toward in
  if is_nan x || is_nan toward then nan
  else if x = toward then toward
  else if x = 0.0 then copysign (_float_of_bits 1) toward
  else _float_of_bits (_exact_add (_bits_of_float x) (if x < toward = (x > 0.0) then 1 else -1))

let succ x = next_after x infinity
let pred x = next_after x neg_infinity

(* Whether [x] is the lesser, where -0 is less than 0. *)
let _below (x : float) y = x < y || (x = y && _sign_bit x)
let min x y = let%strict x = x and y = y in if _below x y || is_nan x then x else y
let max x y = let%strict x = x and y = y in if _below y x || is_nan x then x else y
let min_num x y = let%strict x = x and y = y in if _below x y || is_nan y then x else y
let max_num x y = let%strict x = x and y = y in if _below y x || is_nan y then x else y
let min_max x y = let%strict x = x and y = y in (min x y, max x y)
let min_max_num x y = let%strict x = x and y = y in (min_num x y, max_num x y)
let seeded_hash seed (x : float) = Hashtbl.seeded_hash seed x
let hash (x : float) = _hash x
let compare (x : float) y = compare x y
let equal x y = compare x y = 0

module Array = struct
  include Array

  type t = float array

  let create n = make n 0.0
  let mem_ieee (wanted : float) a = exists (fun x -> x = wanted) a
  let map_to_array f (a : t) = map f a
  let map_from_array f a : t = map f a
end
