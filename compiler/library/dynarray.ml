(* Arrays that grow and shrink at their end, in amortized constant time for each element. The places
   past the length hold the integer 0, so that they keep nothing alive. *)

type 'a t = { mutable _items : 'a array; mutable _length : int }

let _of_new items = let%strict items = items in { _items = items; _length = Array.length items }
let create () = _of_new [||]
let _size name n = let%strict n = n in if n < 0 then invalid_arg ("Dynarray." ^ name ^ ": negative length") else n
let make n x = _of_new (Array.make (_size "make" n) x)
let init n f = _of_new (Array.init (_size "init" n) f)
let of_array items = _of_new (Array.copy items)
let of_list l = _of_new (Array.of_list l)
let of_seq seq = _of_new (Array.of_seq seq)
let length a = a._length
let is_empty a = a._length = 0
let capacity a = Array.length a._items
let to_array a = let%strict a = a in Array.sub a._items 0 a._length
let to_list a = Array.to_list (to_array a)
let copy a = _of_new (to_array a)

(* Elements *)

let _index name a i =
  let%strict i = i in
  if i >= 0 && i < a._length then i
  else
    let bounds = if a._length = 0 then "empty dynarray" else "0.." ^ string_of_int (a._length - 1) in
    invalid_arg ("Dynarray." ^ name ^ ": index " ^ string_of_int i ^ " out of bounds (" ^ bounds ^ ")")

let get a i = let%strict a = a in a._items.(_index "get" a i)
let set a i x = let%strict a = a in a._items.(_index "set" a i) <- x
let find_last a = let%strict a = a in if is_empty a then None else let%strict x = get a (a._length - 1) in Some x
let get_last a = match find_last a with Some x -> x | None -> invalid_arg "Dynarray.get_last: empty array"

(* Growing and shrinking *)

let set_capacity a n =
  let%strict a = a and items = Array._blank (_size "set_capacity" n) in
  a._length <- min a._length (Array.length items);
  Array.blit a._items 0 items 0 a._length;
  a._items <- items

let ensure_capacity a n =
  let%strict a = a and n = _size "ensure_capacity" n in
  if n > capacity a then set_capacity a (max n (max 8 (2 * capacity a)))

let ensure_extra_capacity a n = let%strict a = a in ensure_capacity a (a._length + n)
let fit_capacity a = let%strict a = a in set_capacity a a._length
let reset a = set_capacity a 0

let add_last a x =
  let%strict a = a and x = x in
  if a._length = capacity a then ensure_extra_capacity a 1;
  a._items.(a._length) <- x;
  a._length <- a._length + 1

let append_iter a (iter : ('a -> unit) -> 'b -> unit) source = let%strict a = a in iter (add_last a) source
let append_array a items = append_iter a Array.iter items
let append_list a l = append_iter a List.iter l
let append_seq a seq = append_iter a Seq.iter seq
let append a b = append_array a (to_array b)

let blit ~src ~src_pos ~dst ~dst_pos ~len =
  let%strict src = src and src_pos = src_pos and dst = dst and dst_pos = dst_pos and len = len in
  if _outside src_pos len src._length || _outside dst_pos 0 dst._length then invalid_arg "Dynarray.blit";
  ensure_capacity dst (dst_pos + len);
  Array.blit src._items src_pos dst._items dst_pos len;
  dst._length <- max dst._length (dst_pos + len)

let truncate a n =
  let%strict a = a and n = _size "truncate" n in
  if n < a._length then (
    Array.fill a._items n (a._length - n) (_magic 0);
    a._length <- n)

let clear a = truncate a 0
let remove_last a = let%strict a = a in truncate a (max 0 (a._length - 1))
let pop_last_opt a = let%strict a = a in let%strict last = find_last a in remove_last a; last
let pop_last a = match pop_last_opt a with Some x -> x | None -> raise Not_found

(* Iterators. Their functions may not change the length. *)

let find_mapi f a =
  let%strict a = a in
  let%strict length = a._length in
  let rec from i =
    let%strict i = i in
    if a._length <> length then invalid_arg "Dynarray: a length change occurred during iteration"
    else if i = length then None
    else let%strict x = a._items.(i) in match f i x with None -> from (i + 1) | found -> found
  in
  from 0

let find_map f a = find_mapi (fun _ x -> f x) a
let find_index p a = find_mapi (fun i x -> if p x then Some i else None) a
let find_opt p a = find_map (fun x -> if p x then Some x else None) a
let exists p a = Option.is_some (find_opt p a)
let for_all p a = not (exists (fun x -> not (p x)) a)
let mem wanted a = exists (fun x -> compare x wanted = 0) a
let memq wanted a = exists (fun x -> x == wanted) a
let iteri (f : int -> 'a -> unit) a = ignore (find_mapi (fun i x -> f i x; None) a)
let iter f a = iteri (fun _ x -> f x) a
let mapi f a = let%strict b = create () in iteri (fun i x -> add_last b (f i x)) a; b
let map f a = mapi (fun _ x -> f x) a
let filter_map f a = let%strict b = create () in iter (fun x -> Option.iter (add_last b) (f x)) a; b
let filter p a = filter_map (fun x -> if p x then Some x else None) a
let fold_left f start a = let%strict acc = ref start in iter (fun x -> acc := f !acc x) a; !acc
let fold_right f a finish = Array.fold_right f (to_array a) finish

(* Sequences and comparison *)

let _walk a start step =
  let%strict a = a in
  Seq.unfold (fun i -> if i >= 0 && i < a._length then let%strict x = get a i in Some (x, i + step) else None) start

let to_seq a = _walk a 0 1
let to_seq_rev a = let%strict a = a in _walk a (a._length - 1) (-1)
let to_seq_reentrant a = to_seq a
let to_seq_rev_reentrant a = to_seq_rev a
let equal same a b = Array.equal same (to_array a) (to_array b)
let compare order a b = Array.compare order (to_array a) (to_array b)
