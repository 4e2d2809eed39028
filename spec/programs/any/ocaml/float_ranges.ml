(* Floats are immediate only at everyday magnitudes; all others must behave alike. *)
let rec show = function
  | [] -> ()
  | x :: rest ->
    let%strict x = x in
    Printf.printf "%g %g %g %g %g %b %b %d\n" (x +. x) (x -. 1e-50) (x *. 1e30) (1. /. x) (x ** 0.5) (x < 1e-45)
      (x = 1e60) (compare (x, 0) (1e-40, 0) + compare x 1e45);
    show rest

let () = show [ 0.; 1.5; 1e-20; 1e20; 1e-40; 1e60; 1e-200; 1e200; 1e300; infinity ]
