(* Hutton's countdown problem: a lazy list of every expression over some numbers, filtered for a target. *)
type op = Add | Sub | Mul | Div
type expr = Num of int | Op of op * expr * expr

let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let rec append xs ys = match xs with [] -> ys | x :: rest -> x :: append rest ys
let rec concat_map f = function [] -> [] | x :: rest -> append (f x) (concat_map f rest)
let rec filter keep = function [] -> [] | x :: rest -> if keep x then x :: filter keep rest else filter keep rest
let rec sum = function [] -> 0 | x :: rest -> x + sum rest

let rec picks = function
  | [] -> []
  | x :: rest -> (x, rest) :: map (fun (y, others) -> (y, x :: others)) (picks rest)

let rec arrangements items =
  [] :: concat_map (fun (x, others) -> map (fun rest -> x :: rest) (arrangements others)) (picks items)

let rec splits = function
  | [] | [ _ ] -> []
  | x :: rest -> ([ x ], rest) :: map (fun (left, right) -> (x :: left, right)) (splits rest)

let useful op x y =
  match op with Add -> x <= y | Sub -> x > y | Mul -> x > 1 && x <= y | Div -> y > 1 && x mod y = 0

let apply op x y = match op with Add -> x + y | Sub -> x - y | Mul -> x * y | Div -> x / y

let combine (a, x) (b, y) =
  map (fun op -> (Op (op, a, b), apply op x y)) (filter (fun op -> useful op x y) [ Add; Sub; Mul; Div ])

let rec results = function
  | [ n ] -> [ (Num n, n) ]
  | numbers ->
    concat_map
      (fun (left, right) ->
        let rights = results right in
        concat_map (fun a -> concat_map (combine a) rights) (results left))
      (splits numbers)

let rec size = function Num _ -> 1 | Op (_, a, b) -> size a + size b
let solutions numbers target = filter (fun (_, n) -> n = target) (concat_map results (arrangements numbers))

let () =
  let found = concat_map (fun n -> solutions [ 2; 3; 7; n; 25; 75 ] 831) [ 4; 6; 8; 9; 10 ] in
  print_int (sum (map (fun (e, _) -> size e) found));
  print_newline ()
