(* Hash tables, by chaining. A chain has each key's newest binding first, and ends in the integer 0.
   The number of chains is a power of two, and at least half the number of bindings. *)

type ('k, 'v) _entry = { _hash : int; mutable _key : 'k; mutable _value : 'v; mutable _next : ('k, 'v) _entry }

type ('k, 'v) t = {
  mutable _size : int;
  mutable _chains : ('k, 'v) _entry array;
  mutable _mask : int;
  (* Whether a traversal may still be on these entries, which then must keep their links. *)
  mutable _visited : bool;
}

(* The [hash] primitive again, for the lazy machines: it evaluates the parts that it reads. *)
let _lazy_hash (root : unit) =
  let%strict queue = Array.make 32 root and count = ref 1 and next = ref 0 and mixed = ref 0 in
  let mix n = mixed := _hash ((!mixed * 65599) + n) in
  let enqueue part whole size =
    for i = 0 to min size (32 - !count) - 1 do Array.set queue !count (part whole i); incr count done
  in
  match _kind_of (Array.get queue 0) with
  | 3 | 4 ->
      while !next < !count do
        let%strict x = Array.get queue !next in
        (match _kind_of x with
        | 3 -> mix (_tag_of x); enqueue _field x (_size_of x)
        | 4 -> mix (_array_length x); enqueue _array_get x (_array_length x)
        | _ -> mix (_hash x));
        incr next
      done;
      !mixed
  | _ -> _hash (Array.get queue 0)

let hash x = _by_strategy (_hash x) (_lazy_hash (_magic x))
let seeded_hash seed x = hash ((seed : int), x)
let hash_param (_ : int) (_ : int) x = hash x
let randomize () = ()
let is_randomized () = false

let _is_entry (entry : ('k, 'v) _entry) = entry != _magic 0
let _no_chains n : ('k, 'v) _entry array = Array.make n (_magic 0)

let _create n =
  let%strict n = n in
  let rec enough size = let%strict size = size in if size >= n || size >= 0x400000 then size else enough (2 * size) in
  let%strict size = enough 16 in
  { _size = 0; _chains = _no_chains size; _mask = size - 1; _visited = false }

let create ?random:(_ = false) n = _create n
let length table = table._size

let reset table =
  let%strict table = table in
  table._size <- 0;
  table._chains <- _no_chains 16;
  table._mask <- 15

let clear table =
  let%strict table = table in
  if table._size > 0 then Array.fill table._chains 0 (table._mask + 1) (_magic 0);
  table._size <- 0

(* The table's entries, or copies of them, in [size] new chains. *)
let _rechain table size copying =
  let%strict chains = _no_chains size and mask = size - 1 in
  let rec move entry =
    let%strict entry = entry in
    if _is_entry entry then (
      move entry._next;
      let%strict i = entry._hash land mask in
      if copying then Array.set chains i { entry with _next = Array.get chains i }
      else (
        entry._next <- Array.get chains i;
        Array.set chains i entry))
  in
  Array.iter move table._chains;
  chains

let copy table =
  let%strict table = table in
  { table with _chains = _rechain table (table._mask + 1) true; _visited = false }

let _grow table =
  let%strict size = 4 * (table._mask + 1) in
  table._chains <- _rechain table size table._visited;
  table._mask <- size - 1;
  table._visited <- false

let _insert table hash key value =
  let%strict value = value in
  let%strict chains = table._chains and i = hash land table._mask and size = table._size + 1 in
  Array.set chains i { _hash = hash; _key = key; _value = value; _next = Array.get chains i };
  table._size <- size;
  if size > 2 * table._mask then _grow table

let _unlink table entry =
  let%strict i = entry._hash land table._mask in
  let rec after previous =
    let%strict previous = previous in
    if previous._next == entry then previous._next <- entry._next else after previous._next
  in
  if Array.get table._chains i == entry then Array.set table._chains i entry._next
  else after (Array.get table._chains i);
  table._size <- table._size - 1

let _fold_entries f table start =
  let%strict table = table in
  let rec along acc entry =
    let%strict entry = entry in
    if _is_entry entry then let%strict next = entry._next in let%strict acc = f entry acc in along acc next
    else acc
  in
  table._visited <- true;
  Array.fold_left along start table._chains

let fold f table start = _fold_entries (fun entry acc -> let%strict v = entry._value in f entry._key v acc) table start
let iter (f : 'k -> 'v -> unit) table = _fold_entries (fun entry () -> f entry._key entry._value) table ()

let filter_map_inplace f table =
  let%strict table = table in
  let update entry () =
    match f entry._key entry._value with Some value -> entry._value <- value | None -> _unlink table entry
  in
  _fold_entries update table ()

let to_seq table =
  let%strict table = table in
  let%strict chains = table._chains in
  let rec from i entry () =
    let%strict i = i and entry = entry in
    if _is_entry entry then let%strict value = entry._value in Seq.Cons ((entry._key, value), from i entry._next)
    else if i = Array.length chains then Seq.Nil
    else from (i + 1) (Array.get chains i) ()
  in
  table._visited <- true;
  from 0 (_magic 0)

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)

type statistics = { num_bindings : int; num_buckets : int; max_bucket_length : int; bucket_histogram : int array }

let stats table =
  let%strict table = table in
  let rec count entry = let%strict entry = entry in if _is_entry entry then 1 + count entry._next else 0 in
  let%strict lengths = Array.map count table._chains in
  let%strict longest = Array.fold_left max 0 lengths and size = table._size in
  let%strict histogram = Array.make (longest + 1) 0 in
  Array.iter (fun n -> histogram.(n) <- histogram.(n) + 1) lengths;
  { num_bindings = size; num_buckets = Array.length lengths; max_bucket_length = longest; bucket_histogram = histogram }

let rebuild ?random:(_ = false) table = copy table

(* The operations that look at keys, written once for any notion of key. *)
module Keyed_ (Key : sig
  type 'a t

  val equal : 'a t -> 'a t -> bool
  val hash : 'a t -> int
end) =
struct
  let rec _search (hash : int) key entry =
    let%strict entry = entry in
    if _is_entry entry && not (entry._hash = hash && Key.equal entry._key key) then _search hash key entry._next
    else entry

  let _chain table hash = Array.get table._chains (hash land table._mask)

  let _lookup table key =
    let%strict table = table and key = key in
    let%strict hash = Key.hash key in
    _search hash key (_chain table hash)

  let mem table key = _is_entry (_lookup table key)

  let find table key =
    let%strict entry = _lookup table key in
    if _is_entry entry then entry._value else raise Not_found

  let find_opt table key =
    let%strict entry = _lookup table key in
    if _is_entry entry then let%strict value = entry._value in Some value else None

  let find_all table key =
    let%strict key = key in
    let rec from entry =
      let%strict entry = entry in
      if _is_entry entry then
        let%strict value = entry._value and older = from (_search entry._hash key entry._next) in
        value :: older
      else []
    in
    from (_lookup table key)

  let add table key value =
    let%strict table = table and key = key in
    let%strict hash = Key.hash key in
    _insert table hash key value

  let replace table key value =
    let%strict table = table and key = key and value = value in
    let%strict hash = Key.hash key in
    let%strict entry = _search hash key (_chain table hash) in
    if _is_entry entry then (
      entry._key <- key;
      entry._value <- value)
    else _insert table hash key value

  let remove table key =
    let%strict table = table in
    let%strict entry = _lookup table key in
    if _is_entry entry then _unlink table entry

  let add_seq table seq = let%strict table = table in Seq.iter (fun (k, v) -> add table k v) seq
  let replace_seq table seq = let%strict table = table in Seq.iter (fun (k, v) -> replace table k v) seq
  let of_seq seq = let%strict table = _create 16 in replace_seq table seq; table
end

include Keyed_ (struct
  type 'a t = 'a

  let equal a b = compare a b = 0
  let hash x = hash x
end)

module type HashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : t -> int
end

module type S = sig
  type key
  type 'a t

  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

type ('k, 'v) _table = ('k, 'v) t

module Make (Key : HashedType) : S with type key = Key.t = struct
  type key = Key.t
  type 'a t = (key, 'a) _table

  include Keyed_ (struct
    type 'a t = Key.t

    let equal a b = Key.equal a b
    let hash x = Key.hash x
  end)

  let create n = _create n
  let clear table = clear table
  let reset table = reset table
  let copy table = copy table
  let length table = length table
  let stats table = stats table
  let iter f table = iter f table
  let fold f table start = fold f table start
  let filter_map_inplace f table = filter_map_inplace f table
  let to_seq table = to_seq table
  let to_seq_keys table = to_seq_keys table
  let to_seq_values table = to_seq_values table
end
