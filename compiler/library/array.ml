(* Mutable arrays. Their elements are evaluated when they are stored, on every machine. *)

type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_get"
external set : 'a array -> int -> 'a -> unit = "%array_set"
external unsafe_get : 'a array -> int -> 'a = "%array_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_set"
external make : int -> 'a -> 'a array = "%array_make"
external create : int -> 'a -> 'a array = "%array_make"
external sub : 'a array -> int -> int -> 'a array = "%array_sub"
external blit : 'a array -> int -> 'a array -> int -> int -> unit = "%array_blit"
external fill : 'a array -> int -> int -> 'a -> unit = "%array_fill"

(* An array that its maker fills before anything reads it. *)
let _blank n : 'a array = make n (_magic 0)
let create_float n = make n 0.0
let make_float n = make n 0.0
let copy a = let%strict a = a in sub a 0 (length a)

let init n f =
  let%strict n = n in
  if n < 0 then invalid_arg "Array.init";
  let%strict a = _blank n in
  for i = 0 to n - 1 do set a i (f i) done;
  a

let make_matrix rows columns x =
  let%strict columns = columns and x = x and matrix = _blank rows in
  for i = 0 to length matrix - 1 do set matrix i (make columns x) done;
  matrix

let create_matrix rows columns x = make_matrix rows columns x
let init_matrix rows columns f = init rows (fun i -> init columns (fun j -> f i j))

let append a b =
  let%strict a = a and b = b in
  let%strict both = _blank (length a + length b) in
  blit a 0 both 0 (length a);
  blit b 0 both (length a) (length b);
  both

let concat arrays =
  (* Measures on the way down the list, and copies on the way back. *)
  let rec gather start = function
    | [] -> _blank start
    | a :: rest ->
        let%strict start = start and a = a in
        let%strict all = gather (start + length a) rest in
        blit a 0 all start (length a);
        all
  in
  gather 0 arrays

let of_list l =
  let%strict l = l in
  let%strict a = _blank (List.length l) in
  List.iteri (fun i x -> set a i x) l;
  a

(* Iterators *)

let iteri (f : int -> 'a -> unit) a =
  let%strict a = a in
  for i = 0 to length a - 1 do let%strict x = get a i in f i x done

let iter (f : 'a -> unit) a =
  let%strict a = a in
  for i = 0 to length a - 1 do let%strict x = get a i in f x done

let mapi f a =
  let%strict a = a in
  let%strict mapped = _blank (length a) in
  for i = 0 to length a - 1 do let%strict x = get a i in set mapped i (f i x) done;
  mapped

let map f a = mapi (fun _ x -> f x) a
let mapi_inplace f a = let%strict a = a in iteri (fun i x -> set a i (f i x)) a
let map_inplace f a = mapi_inplace (fun _ x -> f x) a

let fold_left f start a =
  let%strict a = a in
  let rec from i acc =
    let%strict i = i in
    if i = length a then acc else let%strict x = get a i in let%strict acc = f acc x in from (i + 1) acc
  in
  from 0 start

let fold_right f a finish =
  let%strict a = a in
  let rec from i acc =
    let%strict i = i in
    if i < 0 then acc else let%strict x = get a i in let%strict acc = f x acc in from (i - 1) acc
  in
  from (length a - 1) finish

let to_list a = fold_right (fun x rest -> x :: rest) a []

let fold_left_map f start a =
  let%strict acc = ref start in
  let%strict mapped = map (fun x -> match f !acc x with next, y -> acc := next; y) a in
  let%strict last = !acc in
  (last, mapped)

let iter2 f a b =
  let%strict a = a and b = b in
  if length a <> length b then invalid_arg "Array.iter2: arrays must have the same length";
  iteri (fun i x -> let%strict y = get b i in f x y) a

let _map2 complaint f a b =
  let%strict a = a and b = b in
  if length a <> length b then invalid_arg complaint;
  mapi (fun i x -> let%strict y = get b i in f x y) a

let map2 f a b = _map2 "Array.map2: arrays must have the same length" f a b
let combine a b = _map2 "Array.combine" (fun x y -> (x, y)) a b
let split a = let%strict a = a in let%strict left = map fst a and right = map snd a in (left, right)

(* Searching *)

(* The first index where [p] holds, or -1. *)
let _search p a =
  let%strict a = a in
  let rec from i = let%strict i = i in if i = length a then -1 else if p i (get a i) then i else from (i + 1) in
  from 0

let exists p a = _search (fun _ x -> p x) a >= 0
let for_all p a = _search (fun _ x -> not (p x)) a < 0
let mem wanted a = exists (fun x -> compare x wanted = 0) a
let memq wanted a = exists (fun x -> x == wanted) a
let find_index p a = match _search (fun _ x -> p x) a with -1 -> None | i -> Some i

let _exists2 name p a b =
  let%strict a = a and b = b in
  if length a <> length b then invalid_arg name else _search (fun i x -> p x (get b i)) a >= 0

let exists2 p a b = _exists2 "Array.exists2" p a b
let for_all2 p a b = not (_exists2 "Array.for_all2" (fun x y -> not (p x y)) a b)

let find_mapi f a =
  let%strict a = a in
  let rec from i =
    let%strict i = i in
    if i = length a then None
    else let%strict x = get a i in match f i x with None -> from (i + 1) | found -> found
  in
  from 0

let find_map f a = find_mapi (fun _ x -> f x) a
let find_opt p a = find_mapi (fun _ x -> if p x then Some x else None) a

(* Sorting *)

(* A merge sort that goes back and forth between the array and a copy. *)
let stable_sort order a =
  let%strict a = a in
  let rec insert items start i x =
    let%strict i = i in
    if i > start && order (get items (i - 1)) x > 0 then (
      set items i (get items (i - 1));
      insert items start (i - 1) x)
    else set items i x
  in
  (* Both arrays hold the same elements from [start] to [stop]. Leaves them sorted in [target]. *)
  let rec sort_range source target start stop =
    let%strict source = source and target = target and start = start and stop = stop in
    if stop - start <= 6 then
      for i = start + 1 to stop - 1 do let%strict x = get target i in insert target start i x done
    else
      let%strict middle = (start + stop) asr 1 in
      let rec merge i x j y k =
        let%strict i = i and x = x and j = j and y = y and k = k in
        if order x y <= 0 then (
          set target k x;
          let%strict i = i + 1 in
          if i < middle then merge i (get source i) j y (k + 1) else blit source j target (k + 1) (stop - j))
        else (
          set target k y;
          let%strict j = j + 1 in
          if j < stop then merge i x j (get source j) (k + 1) else blit source i target (k + 1) (middle - i))
      in
      sort_range target source start middle;
      sort_range target source middle stop;
      merge start (get source start) middle (get source middle) start
  in
  sort_range (copy a) a 0 (length a)

let sort order a = stable_sort order a
let fast_sort order a = stable_sort order a

let shuffle ~rand a =
  let%strict a = a in
  for i = length a - 1 downto 1 do
    let%strict j = rand (i + 1) in
    let%strict x = get a j in
    set a j (get a i);
    set a i x
  done

(* Sequences and comparison *)

let to_seqi a = let%strict a = a in Seq.init (length a) (fun i -> let%strict x = get a i in (i, x))
let to_seq a = let%strict a = a in Seq.init (length a) (fun i -> get a i)
let of_seq seq = of_list (List.rev (Seq.fold_left (fun items x -> x :: items) [] seq))
let equal same a b = let%strict a = a and b = b in length a = length b && for_all2 same a b

let compare order a b =
  let%strict a = a and b = b in
  if length a <> length b then compare (length a) (length b)
  else
    match find_mapi (fun i x -> match order x (get b i) with 0 -> None | other -> Some other) a with
    | None -> 0
    | Some difference -> difference
