(* Sequences, whose elements are computed on demand, and again at each traversal. *)

type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

(* Making *)

let empty () = Nil
let cons x rest () = Cons (x, rest)
let return x () = Cons (x, empty)
let singleton x = return x
let rec unfold f state () = match f state with None -> Nil | Some (x, state) -> Cons (x, unfold f state)
let rec repeat x () = Cons (x, repeat x)
let rec forever f () = let%strict x = f () in Cons (x, forever f)
let rec ints n () = let%strict n = n in Cons (n, ints (n + 1))

let init n f =
  let%strict n = n in
  let rec from i () = let%strict i = i in if i < n then Cons (f i, from (i + 1)) else Nil in
  if n < 0 then invalid_arg "Seq.init" else from 0

let iterate f first =
  let rec after x () = let y = f x in Cons (y, after y) in
  cons first (after first)

(* Consuming *)

let is_empty seq = match seq () with Nil -> true | Cons _ -> false
let uncons seq = match seq () with Nil -> None | Cons (x, rest) -> Some (x, rest)

let iter (f : 'a -> unit) seq =
  let rec go seq = match seq () with Nil -> () | Cons (x, rest) -> f x; go rest in
  go seq

let fold_left f start seq =
  let rec go acc seq = match seq () with Nil -> acc | Cons (x, rest) -> let%strict acc = f acc x in go acc rest in
  go start seq

let length seq = fold_left (fun n _ -> n + 1) 0 seq
let iteri (f : int -> 'a -> unit) seq = ignore (fold_left (fun i x -> f i x; i + 1) 0 seq)

let rec find_map f seq =
  match seq () with Nil -> None | Cons (x, rest) -> ( match f x with None -> find_map f rest | found -> found)

let find p seq = find_map (fun x -> if p x then Some x else None) seq
let rec exists p seq = match seq () with Nil -> false | Cons (x, rest) -> p x || exists p rest
let rec for_all p seq = match seq () with Nil -> true | Cons (x, rest) -> p x && for_all p rest

(* Transforming *)

let rec map f seq () = match seq () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)

let rec filter p seq () =
  match seq () with Nil -> Nil | Cons (x, rest) -> if p x then Cons (x, filter p rest) else filter p rest ()

let rec filter_map f seq () =
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> ( match f x with None -> filter_map f rest () | Some y -> Cons (y, filter_map f rest))

let rec append front back () = match front () with Nil -> back () | Cons (x, rest) -> Cons (x, append rest back)
let rec flat_map f seq () = match seq () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()
let concat_map f seq = flat_map f seq
let concat seqs = flat_map (fun seq -> seq) seqs

let cycle seq () =
  let rec again () = append seq again () in
  match seq () with Nil -> Nil | Cons (x, rest) -> Cons (x, append rest again)

let scan f start seq =
  let rec after acc seq () =
    match seq () with Nil -> Nil | Cons (x, rest) -> let acc = f acc x in Cons (acc, after acc rest)
  in
  cons start (after start seq)

let take n seq =
  let rec go n seq () =
    let%strict n = n in
    if n = 0 then Nil else match seq () with Nil -> Nil | Cons (x, rest) -> Cons (x, go (n - 1) rest)
  in
  let%strict n = n in
  if n < 0 then invalid_arg "Seq.take" else go n seq

let drop n seq =
  let rec go n seq () =
    let%strict n = n in
    if n = 0 then seq () else match seq () with Nil -> Nil | Cons (_, rest) -> go (n - 1) rest ()
  in
  let%strict n = n in
  if n < 0 then invalid_arg "Seq.drop" else if n = 0 then seq else go n seq

let rec take_while p seq () = match seq () with Cons (x, rest) when p x -> Cons (x, take_while p rest) | _ -> Nil
let rec drop_while p seq () = match seq () with Cons (x, rest) when p x -> drop_while p rest () | node -> node

let rec group same seq () =
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> Cons (cons x (take_while (same x) rest), group same (drop_while (same x) rest))

let rec memoize seq =
  let%strict node =
    lazy (match seq () with Nil -> Nil | Cons (x, rest) -> let%strict rest = memoize rest in Cons (x, rest))
  in
  fun () -> _force node

exception Forced_twice

let rec once seq =
  let%strict used = ref false in
  fun () ->
    if !used then raise Forced_twice;
    used := true;
    match seq () with Nil -> Nil | Cons (x, rest) -> let%strict rest = once rest in Cons (x, rest)

(* Two sequences *)

let rec map2 f a b () =
  match a () with
  | Nil -> Nil
  | Cons (x, a) -> ( match b () with Nil -> Nil | Cons (y, b) -> Cons (f x y, map2 f a b))

let zip a b = map2 (fun x y -> (x, y)) a b
let mapi f seq = map2 f (ints 0) seq
let filteri p seq = filter_map (fun (i, x) -> if p i x then Some x else None) (zip (ints 0) seq)
let iter2 f a b = iter (fun (x, y) -> f x y) (zip a b)
let fold_left2 f start a b = fold_left (fun acc (x, y) -> f acc x y) start (zip a b)
let fold_lefti f start seq = fold_left2 f start (ints 0) seq
let for_all2 p a b = for_all (fun (x, y) -> p x y) (zip a b)
let exists2 p a b = exists (fun (x, y) -> p x y) (zip a b)
let find_mapi f seq = find_map (fun (i, x) -> f i x) (zip (ints 0) seq)
let find_index p seq = find_mapi (fun i x -> if p x then Some i else None) seq
let rec interleave a b () = match a () with Nil -> b () | Cons (x, rest) -> Cons (x, interleave b rest)

let sorted_merge order a b =
  let rec merge left right =
    let%strict left = left and right = right in
    match (left, right) with
    | Nil, node | node, Nil -> node
    | Cons (x, a), Cons (y, b) ->
        if order x y <= 0 then Cons (x, fun () -> merge (a ()) right) else Cons (y, fun () -> merge left (b ()))
  in
  fun () -> merge (a ()) (b ())

(* Takes one element from each row that has begun, then begins another, so any pair comes in time. *)
let map_product f a b =
  let rec round waiting served rows () =
    match waiting with
    | row :: waiting -> (
        match row () with
        | Nil -> round waiting served rows ()
        | Cons (x, row) -> Cons (x, round waiting (row :: served) rows))
    | [] -> (
        match (rows (), served) with
        | Cons (row, rows), _ -> round (row :: served) [] rows ()
        | Nil, [] -> Nil
        | Nil, _ -> round served [] empty ())
  in
  fun () -> if is_empty b then Nil else round [] [] (map (fun x -> map (f x) b) a) ()

let product a b = map_product (fun x y -> (x, y)) a b

let rec transpose rows () =
  let begun = filter_map uncons rows in
  if is_empty begun then Nil else Cons (map fst begun, transpose (map snd begun))

let unzip pairs = (map fst pairs, map snd pairs)
let split pairs = unzip pairs
let partition p seq = (filter p seq, filter (fun x -> not (p x)) seq)

let partition_map f seq =
  (filter_map (fun x -> Either.find_left (f x)) seq, filter_map (fun x -> Either.find_right (f x)) seq)

let rec of_dispenser next () = match next () with None -> Nil | Some x -> Cons (x, of_dispenser next)

let to_dispenser seq =
  let%strict remaining = ref seq in
  fun () -> match !remaining () with Nil -> None | Cons (x, rest) -> remaining := rest; Some x

let rec equal same a b =
  match (a (), b ()) with
  | Nil, Nil -> true
  | Cons (x, a), Cons (y, b) -> same x y && equal same a b
  | _ -> false

let rec compare order a b =
  match (a (), b ()) with
  | Nil, Nil -> 0
  | Nil, _ -> -1
  | _, Nil -> 1
  | Cons (x, a), Cons (y, b) -> ( match order x y with 0 -> compare order a b | difference -> difference)
