(* Priority queues: a leftist heap, a pairing heap, and a binary heap in an array. *)
type 'a leftist = Leaf | Node of int * 'a * 'a leftist * 'a leftist

let rank = function Leaf -> 0 | Node (r, _, _, _) -> r
let node x a b = if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)

let rec merge a b =
  match a, b with
  | Leaf, h | h, Leaf -> h
  | Node (_, x, left, right), Node (_, y, left', right') ->
    if x <= y then node x left (merge right b) else node y left' (merge a right')

let leftist_sort items =
  let rec drain acc = function Leaf -> List.rev acc | Node (_, x, a, b) -> drain (x :: acc) (merge a b) in
  drain [] (List.fold_left (fun h x -> merge (Node (1, x, Leaf, Leaf)) h) Leaf items)

type pairing = Empty | Heap of int * pairing list

let meld a b =
  match a, b with
  | Empty, h | h, Empty -> h
  | Heap (x, xs), Heap (y, ys) -> if x <= y then Heap (x, b :: xs) else Heap (y, a :: ys)

let rec meld_pairs = function [] -> Empty | [ h ] -> h | a :: b :: rest -> meld (meld a b) (meld_pairs rest)

let pairing_sort items =
  let rec drain acc = function Empty -> List.rev acc | Heap (x, rest) -> drain (x :: acc) (meld_pairs rest) in
  drain [] (List.fold_left (fun h x -> meld (Heap (x, [])) h) Empty items)

let array_sort items =
  let a : int array = Array.of_list items in
  let swap i j =
    let kept = a.(i) in
    a.(i) <- a.(j);
    a.(j) <- kept
  in
  let rec sift root size =
    let child = (2 * root) + 1 in
    if child < size then begin
      let child = if child + 1 < size && a.(child) < a.(child + 1) then child + 1 else child in
      if a.(root) < a.(child) then (swap root child; sift child size)
    end
  in
  let size = Array.length a in
  for root = (size / 2) - 1 downto 0 do sift root size done;
  for last = size - 1 downto 1 do swap 0 last; sift 0 last done;
  Array.to_list a

let rec random n seed acc = if n = 0 then acc else random (n - 1) (seed * 48271 mod 2147483647) (seed :: acc)
let digest = List.fold_left (fun h x -> ((h * 31) + x) mod 1000000007)

let () =
  List.iter
    (fun sort ->
      let total = ref 0 in
      for round = 1 to 8 do total := digest !total (sort (random 20000 round [])) done;
      print_int !total;
      print_newline ())
    [ leftist_sort; pairing_sort; array_sort ]
