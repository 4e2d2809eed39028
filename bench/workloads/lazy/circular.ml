(* Results that feed their own computation: Bird's one-pass "repmin", and a table defined by itself. *)
type tree = Leaf of int | Fork of tree * tree

let rec build depth seed =
  if depth = 0 then Leaf seed
  else Fork (build (depth - 1) (seed * 48271 mod 2147483647), build (depth - 1) (seed * 16807 mod 2147483647))

let smaller (a : int) b = if a < b then a else b

let rec replace least = function
  | Leaf n -> (Leaf least, n)
  | Fork (left, right) ->
    let a = replace least left and b = replace least right in
    (Fork (fst a, fst b), smaller (snd a) (snd b))

let flatten tree =
  let rec both = replace (snd both) tree in
  fst both

let rec total = function Leaf n -> n | Fork (left, right) -> total left + total right
let rec rounds n = if n = 0 then 0 else total (flatten (build 13 n)) + rounds (n - 1)

let rec zip_add xs ys =
  match xs, ys with x :: xs', y :: ys' -> ((x + y) mod 1000000007) :: zip_add xs' ys' | _ -> []

let rec pad n list = if n = 0 then list else 0 :: pad (n - 1) list

(* For each sum, the ways to write it with parts no greater than [largest]. *)
let rec partitions largest =
  if largest = 0 then
    let rec zeros = 0 :: zeros in
    1 :: zeros
  else
    let rec ways = zip_add (partitions (largest - 1)) (pad largest ways) in
    ways

let rec digest h n list =
  match list with
  | x :: rest when n > 0 && h >= 0 -> digest (((h * 31) + x) mod 1000000007) (n - 1) rest
  | _ -> h

let () =
  print_int (rounds 120);
  print_newline ();
  print_int (digest 0 30000 (partitions 100));
  print_newline ()
