(* Power series as infinite lists, with coefficients modulo a prime, after McIlroy's "Power series, power serious". *)
let prime = 1000003
let rec power x n = if n = 0 then 1 else if n mod 2 = 0 then power (x * x mod prime) (n / 2) else x * power x (n - 1) mod prime
let rec scale k = function [] -> [] | x :: rest -> (k * x mod prime) :: scale k rest

let rec add xs ys =
  match xs, ys with
  | x :: xs', y :: ys' -> ((x + y) mod prime) :: add xs' ys'
  | [], rest | rest, [] -> rest

let rec mul xs ys =
  match xs, ys with
  | x :: xs', y :: ys' -> (x * y mod prime) :: add (scale x ys') (mul xs' ys)
  | _ -> []

let integral xs =
  let rec go n = function [] -> [] | x :: rest -> (x * power n (prime - 2) mod prime) :: go (n + 1) rest in
  0 :: go 1 xs

let rec nth list n = match list with [] -> 0 | x :: rest -> if n = 0 then x else nth rest (n - 1)

let () =
  let rec trees = 1 :: mul trees trees in
  let rec tangent = integral (add [ 1 ] (mul tangent tangent)) in
  print_int (nth trees 1200);
  print_newline ();
  print_int (nth tangent 1201);
  print_newline ()
