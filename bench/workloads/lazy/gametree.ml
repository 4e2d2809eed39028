(* Alpha-beta search, after Hughes, of an infinite game tree, of which only the visited part is ever built. *)
type 'a tree = Node of 'a * 'a tree list

let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let rec range low high = if low > high then [] else low :: range (low + 1) high
let rec unfold moves position = Node (position, map (unfold moves) (moves position))
let rec map_tree f (Node (x, children)) = Node (f x, map (map_tree f) children)
let rec prune depth (Node (x, children)) = Node (x, if depth = 0 then [] else map (prune (depth - 1)) children)

let moves position = map (fun k -> (position + (k * 7919)) * 48271 mod 2147483647) (range 1 (4 + (position mod 4)))
let score position = (position / 16 mod 2001) - 1000

let rec best alpha beta = function
  | Node (value, []) -> value
  | Node (_, children) ->
    let rec scan alpha = function
      | [] -> alpha
      | child :: rest ->
        let value = -best (-beta) (-alpha) child in
        if value >= beta then beta else scan (if value > alpha then value else alpha) rest
    in
    scan alpha children

let () =
  print_int (best (-1001) 1001 (map_tree score (prune 11 (unfold moves 1))));
  print_newline ()
