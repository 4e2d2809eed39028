(* Complex numbers. *)

type t = { re : float; im : float }

let _make re im = let%strict re = re and im = im in { re; im }
let zero = { re = 0.0; im = 0.0 }
let one = { re = 1.0; im = 0.0 }
let i = { re = 0.0; im = 1.0 }
let neg { re; im } = _make (-.re) (-.im)
let conj { re; im } = _make re (-.im)
let add { re = a; im = b } { re = c; im = d } = _make (a +. c) (b +. d)
let sub { re = a; im = b } { re = c; im = d } = _make (a -. c) (b -. d)
let mul { re = a; im = b } { re = c; im = d } = _make ((a *. c) -. (b *. d)) ((a *. d) +. (b *. c))

(* Smith's method, which avoids squaring the divisor. *)
let div { re = a; im = b } { re = c; im = d } =
  if abs_float c >= abs_float d then
    let ratio = d /. c in
    let scale = c +. (ratio *. d) in
    _make ((a +. (ratio *. b)) /. scale) ((b -. (ratio *. a)) /. scale)
  else
    let ratio = c /. d in
    let scale = d +. (ratio *. c) in
    _make (((ratio *. a) +. b) /. scale) (((ratio *. b) -. a) /. scale)

let inv z = div one z
let norm2 { re; im } = (re *. re) +. (im *. im)
let norm { re; im } = hypot re im
let arg { re; im } = atan2 im re
let polar length angle = _make (cos angle *. length) (sin angle *. length)

let sqrt z =
  let%strict z = z in
  let%strict major = sqrt (0.5 *. (norm z +. abs_float z.re)) in
  let minor = 0.5 *. abs_float z.im /. major in
  let signed x = if z.im < 0.0 then -.x else x in
  if major = 0.0 then zero else if z.re >= 0.0 then _make major (signed minor) else _make minor (signed major)

let exp { re; im } = polar (exp re) im
let log z = let%strict z = z in _make (log (norm z)) (arg z)
let pow base exponent = exp (mul exponent (log base))
