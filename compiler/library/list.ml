(* Immutable lists. Callbacks run from the first element to the last, but for [fold_right]. By need,
   a function that can give its result piece by piece does so, and works on infinite lists. *)

type 'a t = 'a list

let cons x rest = x :: rest
let singleton x = [ x ]
let is_empty = function [] -> true | _ -> false
let hd = function x :: _ -> x | [] -> failwith "hd"
let tl = function _ :: rest -> rest | [] -> failwith "tl"

let length l =
  let rec count n = function [] -> n | _ :: rest -> let%strict n = n + 1 in count n rest in
  count 0 l

let rec compare_lengths a b =
  match a with
  | [] -> if is_empty b then 0 else -1
  | _ :: a -> ( match b with [] -> 1 | _ :: b -> compare_lengths a b)

let rec compare_length_with l n =
  let%strict n = n in
  match l with [] -> compare 0 n | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let rec _drop n l =
  let%strict n = n in
  if n <= 0 then l else match l with [] -> [] | _ :: rest -> _drop (n - 1) rest

let _from n l = let%strict n = n in if n < 0 then invalid_arg "List.nth" else _drop n l
let nth l n = match _from n l with x :: _ -> x | [] -> failwith "nth"
let nth_opt l n = match _from n l with x :: _ -> Some x | [] -> None
let drop n l = _drop n l

let rec take n l =
  let%strict n = n in
  if n <= 0 then [] else match l with [] -> [] | x :: rest -> x :: take (n - 1) rest

let rec take_while p = function x :: rest when p x -> x :: take_while p rest | _ -> []
let rec drop_while p = function x :: rest when p x -> drop_while p rest | l -> l
let rec rev_append front back = match front with [] -> back | x :: rest -> rev_append rest (x :: back)
let rev l = rev_append l []
let append front back = front @ back
let rec concat = function [] -> [] | l :: rest -> l @ concat rest
let flatten l = concat l

let init n f =
  let%strict n = n in
  let rec from i = let%strict i = i in if i = n then [] else f i :: from (i + 1) in
  if n < 0 then invalid_arg "List.init" else from 0

(* Iterators *)

let iter (f : 'a -> unit) l =
  let rec go = function [] -> () | x :: rest -> f x; go rest in
  go l

let iteri (f : int -> 'a -> unit) l =
  let rec go i = function [] -> () | x :: rest -> let%strict i = i in f i x; go (i + 1) rest in
  go 0 l

let map f l =
  let rec go = function [] -> [] | x :: rest -> f x :: go rest in
  go l

let mapi f l =
  let rec go i = function [] -> [] | x :: rest -> let%strict i = i in f i x :: go (i + 1) rest in
  go 0 l

let rev_map f l =
  let rec go mapped = function [] -> mapped | x :: rest -> go (f x :: mapped) rest in
  go [] l

let filter_map f l =
  let rec go = function
    | [] -> []
    | x :: rest -> ( match f x with Some y -> y :: go rest | None -> go rest)
  in
  go l

let concat_map f l =
  let rec go = function
    | [] -> []
    | x :: rest -> ( match f x with [] -> go rest | part -> part @ go rest)
  in
  go l

let fold_left f start l =
  let rec go acc = function [] -> acc | x :: rest -> let%strict acc = f acc x in go acc rest in
  go start l

let fold_right f l finish =
  let rec go = function [] -> finish | x :: rest -> let acc = go rest in f x acc in
  go l

let fold_left_map f start l =
  let rec go acc mapped = function
    | [] -> (acc, rev mapped)
    | x :: rest -> ( match f acc x with acc, y -> let%strict acc = acc in go acc (y :: mapped) rest)
  in
  go start [] l

(* Iterators on two lists *)

let rec iter2 (f : 'a -> 'b -> unit) a b =
  match (a, b) with
  | [], [] -> ()
  | x :: a, y :: b -> f x y; iter2 f a b
  | _ -> invalid_arg "List.iter2"

let rec map2 f a b =
  match (a, b) with
  | [], [] -> []
  | x :: a, y :: b -> f x y :: map2 f a b
  | _ -> invalid_arg "List.map2"

let rec _fold2 name f acc a b =
  match (a, b) with
  | [], [] -> acc
  | x :: a, y :: b -> let%strict acc = f acc x y in _fold2 name f acc a b
  | _ -> invalid_arg name

let fold_left2 f start a b = _fold2 "List.fold_left2" f start a b
let rev_map2 f a b = _fold2 "List.rev_map2" (fun mapped x y -> f x y :: mapped) [] a b

let rec fold_right2 f a b finish =
  match (a, b) with
  | [], [] -> finish
  | x :: a, y :: b -> let acc = fold_right2 f a b finish in f x y acc
  | _ -> invalid_arg "List.fold_right2"

let rec for_all2 p a b =
  match (a, b) with
  | [], [] -> true
  | x :: a, y :: b -> p x y && for_all2 p a b
  | _ -> invalid_arg "List.for_all2"

let rec exists2 p a b =
  match (a, b) with
  | [], [] -> false
  | x :: a, y :: b -> p x y || exists2 p a b
  | _ -> invalid_arg "List.exists2"

let rec combine a b =
  match (a, b) with
  | [], [] -> []
  | x :: a, y :: b -> (x, y) :: combine a b
  | _ -> invalid_arg "List.combine"

let rec split = function
  | [] -> ([], [])
  | (x, y) :: rest -> let others = split rest in (x :: fst others, y :: snd others)

(* Searching *)

let for_all p l =
  let rec go = function [] -> true | x :: rest -> p x && go rest in
  go l

let exists p l =
  let rec go = function [] -> false | x :: rest -> p x || go rest in
  go l

let mem wanted l =
  let rec go = function [] -> false | x :: rest -> compare x wanted = 0 || go rest in
  go l

let memq wanted l = exists (fun x -> x == wanted) l

let find p l =
  let rec go = function [] -> raise Not_found | x :: rest -> if p x then x else go rest in
  go l

let find_opt p l =
  let rec go = function [] -> None | x :: rest -> if p x then Some x else go rest in
  go l

let find_mapi f l =
  let rec go i = function
    | [] -> None
    | x :: rest -> ( let%strict i = i in match f i x with None -> go (i + 1) rest | found -> found)
  in
  go 0 l

let find_map f l =
  let rec go = function [] -> None | x :: rest -> ( match f x with None -> go rest | found -> found) in
  go l

let find_index p l = find_mapi (fun i x -> if p x then Some i else None) l

let filter p l =
  let rec go = function [] -> [] | x :: rest -> if p x then x :: go rest else go rest in
  go l

let find_all p l = filter p l

let filteri p l =
  let rec go i = function
    | [] -> []
    | x :: rest -> let%strict i = i in if p i x then x :: go (i + 1) rest else go (i + 1) rest
  in
  go 0 l

let partition p l =
  let rec go = function
    | [] -> ([], [])
    | x :: rest ->
        let%strict chosen = p x in
        let others = go rest in
        if chosen then (x :: fst others, snd others) else (fst others, x :: snd others)
  in
  go l

let rec partition_map f = function
  | [] -> ([], [])
  | x :: rest -> (
      let%strict side = f x in
      let others = partition_map f rest in
      match side with
      | Either.Left y -> (y :: fst others, snd others)
      | Either.Right y -> (fst others, y :: snd others))

(* Association lists *)

let assoc key l =
  let rec go = function
    | [] -> raise Not_found
    | (k, v) :: rest -> if compare k key = 0 then v else go rest
  in
  go l

let assoc_opt key l =
  let rec go = function [] -> None | (k, v) :: rest -> if compare k key = 0 then Some v else go rest in
  go l

let mem_assoc key l = exists (fun (k, _) -> compare k key = 0) l
let assq key l = snd (find (fun (k, _) -> k == key) l)
let assq_opt key l = find_map (fun (k, v) -> if k == key then Some v else None) l
let mem_assq key l = exists (fun (k, _) -> k == key) l
let rec _remove_first p = function [] -> [] | x :: rest -> if p x then rest else x :: _remove_first p rest
let remove_assoc key l = _remove_first (fun (k, _) -> compare k key = 0) l
let remove_assq key l = _remove_first (fun (k, _) -> k == key) l

(* Sorting *)

let merge order a b =
  let rec go a b =
    let%strict a = a and b = b in
    match (a, b) with
    | [], rest | rest, [] -> rest
    | x :: after_x, y :: after_y -> if order x y <= 0 then x :: go after_x b else y :: go a after_y
  in
  go a b

(* A merge sort. Merging onto an accumulator reverses, so the levels rise and fall in turn. Each
   merge carries both heads apart from their tails, and so looks at each cell once. *)
let stable_sort order l =
  let rec from_rising x xs y ys merged =
    if order x y <= 0 then
      match xs with
      | next :: xs -> from_rising next xs y ys (x :: merged)
      | [] -> rev_append ys (y :: x :: merged)
    else
      match ys with
      | next :: ys -> from_rising x xs next ys (y :: merged)
      | [] -> rev_append xs (x :: y :: merged)
  in
  let rec from_falling x xs y ys merged =
    if order x y > 0 then
      match xs with
      | next :: xs -> from_falling next xs y ys (x :: merged)
      | [] -> rev_append ys (y :: x :: merged)
    else
      match ys with
      | next :: ys -> from_falling x xs next ys (y :: merged)
      | [] -> rev_append xs (x :: y :: merged)
  in
  (* The first [n] elements in order, and the rest. *)
  let rec sort_prefix rising n l =
    let%strict rising = rising and n = n and l = l in
    match l with
    | x :: rest when n = 1 -> let%strict x = x in ([ x ], rest)
    | x :: y :: rest when n = 2 ->
        let%strict x = x and y = y in
        if order x y <= 0 = rising then ([ x; y ], rest) else ([ y; x ], rest)
    | _ -> (
        match sort_prefix (not rising) (n asr 1) l with
        | [], _ -> ([], l)
        | x :: xs, rest -> (
            match sort_prefix (not rising) (n - (n asr 1)) rest with
            | [], _ -> ([], l)
            | y :: ys, rest ->
                let%strict sorted = if rising then from_falling x xs y ys [] else from_rising x xs y ys [] in
                (sorted, rest)))
  in
  let%strict l = l in
  match l with [] | [ _ ] -> l | _ -> fst (sort_prefix true (length l) l)

let sort order l = stable_sort order l
let fast_sort order l = stable_sort order l

let sort_uniq order l =
  let rec after kept = function
    | [] -> []
    | x :: rest -> if order kept x = 0 then after kept rest else x :: after x rest
  in
  match stable_sort order l with [] -> [] | x :: rest -> x :: after x rest

(* Sequences and comparison *)

let rec to_seq l () = match l with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)
let rec of_seq seq = match seq () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: of_seq rest

let rec equal (same : 'a -> 'a -> bool) a b =
  match (a, b) with [], [] -> true | x :: a, y :: b -> same x y && equal same a b | _ -> false

let rec compare (order : 'a -> 'a -> int) a b =
  match (a, b) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: a, y :: b -> ( match order x y with 0 -> compare order a b | difference -> difference)
