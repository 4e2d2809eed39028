(* Maps over ordered keys, as AVL trees: the heights of a node's two sides differ by at most 1.
   [Set] shares the trees. On every machine a tree's branches and keys are evaluated before its
   node is made; its values are not. *)

type ('k, 'v) _tree = Avl_leaf | Avl_node of ('k, 'v) _tree * 'k * 'v * ('k, 'v) _tree * int

(* Shaping. These take evaluated trees. *)

let _height = function Avl_leaf -> 0 | Avl_node (_, _, _, _, height) -> height

let _node left k v right =
  let%strict left = left and right = right in
  let%strict a = _height left and b = _height right in
  let%strict height = (if a > b then a else b) + 1 in
  Avl_node (left, k, v, right, height)

(* As [_node], where the heights may differ by 2. *)
let _balance left k v right =
  let%strict left = left and right = right in
  let%strict a = _height left and b = _height right in
  if a > b + 1 then
    match left with
    | Avl_node (outer, k1, v1, Avl_node (inner1, k2, v2, inner2, inner), _) when inner > _height outer ->
        _node (_node outer k1 v1 inner1) k2 v2 (_node inner2 k v right)
    | Avl_node (outer, k1, v1, inner, _) -> _node outer k1 v1 (_node inner k v right)
    | Avl_leaf -> left
  else if b > a + 1 then
    match right with
    | Avl_node (Avl_node (inner1, k2, v2, inner2, inner), k1, v1, outer, _) when inner > _height outer ->
        _node (_node left k v inner1) k2 v2 (_node inner2 k1 v1 outer)
    | Avl_node (inner, k1, v1, outer, _) -> _node (_node left k v inner) k1 v1 outer
    | Avl_leaf -> right
  else
    let%strict height = (if a > b then a else b) + 1 in
    Avl_node (left, k, v, right, height)

(* As [_node], whatever the heights. *)
let rec _join left k v right =
  let%strict left = left and right = right in
  match (left, right) with
  | Avl_node (l, k1, v1, r, height), _ when height > _height right + 1 -> _balance l k1 v1 (_join r k v right)
  | _, Avl_node (l, k1, v1, r, height) when height > _height left + 1 -> _balance (_join left k v l) k1 v1 r
  | _ -> _node left k v right

(* The nodes with the least and the greatest key, or a leaf. *)
let rec _least = function Avl_node ((Avl_node _ as left), _, _, _, _) -> _least left | tree -> tree
let rec _greatest = function Avl_node (_, _, _, (Avl_node _ as right), _) -> _greatest right | tree -> tree

let rec _without_least = function
  | Avl_leaf -> Avl_leaf
  | Avl_node (Avl_leaf, _, _, right, _) -> right
  | Avl_node (left, k, v, right, _) -> _balance (_without_least left) k v right

let _concat left right =
  let%strict right = right in
  match _least right with Avl_leaf -> left | Avl_node (_, k, v, _, _) -> _join left k v (_without_least right)

let _join_some left k value right = match value with Some v -> _join left k v right | None -> _concat left right

(* Reading *)

let _is_empty = function Avl_leaf -> true | Avl_node _ -> false
let _singleton k v = let%strict k = k in Avl_node (Avl_leaf, k, v, Avl_leaf, 1)
let rec _cardinal = function Avl_leaf -> 0 | Avl_node (l, _, _, r, _) -> _cardinal l + 1 + _cardinal r
let _binding = function Avl_node (_, k, v, _, _) -> (k, v) | Avl_leaf -> raise Not_found
let _binding_opt = function Avl_node (_, k, v, _, _) -> Some (k, v) | Avl_leaf -> None

let _iter (f : 'k -> 'v -> unit) tree =
  let rec go = function Avl_leaf -> () | Avl_node (l, k, v, r, _) -> go l; f k v; go r in
  go tree

let _fold f tree start =
  let rec go acc = function
    | Avl_leaf -> acc
    | Avl_node (l, k, v, r, _) -> let%strict acc = go acc l in let%strict acc = f k v acc in go acc r
  in
  go start tree

let _to_list item tree =
  let rec go later = function Avl_leaf -> later | Avl_node (l, k, v, r, _) -> go (item k v :: go later r) l in
  go [] tree

let _exists p tree =
  let rec go = function Avl_leaf -> false | Avl_node (l, k, v, r, _) -> go l || p k v || go r in
  go tree

(* The first node where [p] holds, if it holds from there on; and the converse. *)
let rec _first p best = function
  | Avl_leaf -> best
  | Avl_node (l, k, _, r, _) as node -> if p k then _first p node l else _first p best r

let rec _last p best = function
  | Avl_leaf -> best
  | Avl_node (l, k, _, r, _) as node -> if p k then _last p node r else _last p best l

(* The items of the keys where [wanted] holds, as it does from some key on, and then [later]. *)
let rec _rising item wanted tree later () =
  match tree with
  | Avl_leaf -> later ()
  | Avl_node (l, k, v, r, _) ->
      if wanted k then _rising item wanted l (fun () -> Seq.Cons (item k v, _rising item (fun _ -> true) r later)) ()
      else _rising item wanted r later ()

let rec _falling item tree later () =
  match tree with
  | Avl_leaf -> later ()
  | Avl_node (l, k, v, r, _) -> _falling item r (fun () -> Seq.Cons (item k v, _falling item l later)) ()

let _to_seq item tree = _rising item (fun _ -> true) tree Seq.empty
let _pair k v = (k, v)

(* Rebuilding *)

let rec _mapi f = function
  | Avl_leaf -> Avl_leaf
  | Avl_node (l, k, v, r, height) ->
      let%strict l = _mapi f l in
      let v = f k v in
      let%strict r = _mapi f r in
      Avl_node (l, k, v, r, height)

let rec _filter p = function
  | Avl_leaf -> Avl_leaf
  | Avl_node (l, k, v, r, _) as tree ->
      let%strict left = _filter p l in
      let%strict kept = p k v in
      let%strict right = _filter p r in
      if not kept then _concat left right else if left == l && right == r then tree else _join left k v right

let rec _filter_map f = function
  | Avl_leaf -> Avl_leaf
  | Avl_node (l, k, v, r, _) ->
      let%strict left = _filter_map f l in
      let%strict value = f k v in
      _join_some left k value (_filter_map f r)

let _partition p tree =
  let%strict marked = _filter_map (fun k v -> let%strict chosen = p k v in Some (chosen, v)) tree in
  let side wanted = _filter_map (fun _ ((chosen : bool), v) -> if chosen = wanted then Some v else None) marked in
  let%strict yes = side true and no = side false in
  (yes, no)

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

(* The operations that compare keys, which [Set] shares too. They take an evaluated key. *)
module Keyed_ (Key : OrderedType) = struct
  let rec locate key = function
    | Avl_leaf -> Avl_leaf
    | Avl_node (l, k, _, r, _) as node ->
        let%strict order = Key.compare key k in
        if order < 0 then locate key l else if order > 0 then locate key r else node

  (* A present key is kept with its value if that is the same one; so a set never changes by it. A
     side that grows and stays lower than its parent needs no look at the other side. *)
  let rec insert key value = function
    | Avl_leaf -> Avl_node (Avl_leaf, key, value, Avl_leaf, 1)
    | Avl_node (l, k, v, r, height) as tree ->
        let%strict order = Key.compare key k in
        if order < 0 then
          let%strict left = insert key value l in
          if left == l then tree
          else if _height left < height then Avl_node (left, k, v, r, height)
          else _balance left k v r
        else if order > 0 then
          let%strict right = insert key value r in
          if right == r then tree
          else if _height right < height then Avl_node (l, k, v, right, height)
          else _balance l k v right
        else if _by_strategy (v == value) false then tree
        else Avl_node (l, key, value, r, height)

  let rec delete key = function
    | Avl_leaf -> Avl_leaf
    | Avl_node (l, k, v, r, _) as tree ->
        let%strict order = Key.compare key k in
        if order < 0 then let%strict left = delete key l in if left == l then tree else _balance left k v r
        else if order > 0 then let%strict right = delete key r in if right == r then tree else _balance l k v right
        else _concat l r

  (* The keys below [key], its node or a leaf, and the keys above. *)
  let rec cut key = function
    | Avl_leaf -> (Avl_leaf, Avl_leaf, Avl_leaf)
    | Avl_node (l, k, v, r, _) as node -> (
        let%strict order = Key.compare key k in
        if order = 0 then (l, node, r)
        else
          match cut key (if order < 0 then l else r) with
          | below, found, above ->
              if order < 0 then let%strict above = _join above k v r in (below, found, above)
              else let%strict below = _join l k v below in (below, found, above))

  let rec unite both a b =
    let%strict a = a and b = b in
    match (a, b) with
    | Avl_leaf, tree | tree, Avl_leaf -> tree
    | Avl_node (l, k, v, r, _), _ -> (
        match cut k b with
        | below, found, above -> (
            let%strict left = unite both l below in
            match found with
            | Avl_leaf -> _join left k v (unite both r above)
            | Avl_node (_, _, other, _, _) ->
                let%strict value = both k v other in
                _join_some left k value (unite both r above)))
end

module type S = sig
  type key
  type +'a t

  val empty : 'a t
  val is_empty : 'a t -> bool
  val singleton : key -> 'a -> 'a t
  val cardinal : 'a t -> int
  val mem : key -> 'a t -> bool
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val add : key -> 'a -> 'a t -> 'a t
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val bindings : 'a t -> (key * 'a) list
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module Make (Key : OrderedType) : S with type key = Key.t = struct
  type key = Key.t
  type 'a t = (key, 'a) _tree

  module Tree = Keyed_ (Key)

  let empty = Avl_leaf
  let is_empty map = _is_empty map
  let singleton key value = _singleton key value
  let cardinal map = _cardinal map
  let locate key map = let%strict key = key in Tree.locate key map
  let value_opt = function Avl_node (_, _, v, _, _) -> Some v | Avl_leaf -> None
  let mem key map = not (_is_empty (locate key map))
  let find key map = match locate key map with Avl_node (_, _, v, _, _) -> v | Avl_leaf -> raise Not_found
  let find_opt key map = value_opt (locate key map)
  let add key value map = let%strict key = key in Tree.insert key value map
  let remove key map = let%strict key = key in Tree.delete key map

  let update key f map =
    let%strict key = key and map = map in
    match f (find_opt key map) with Some value -> Tree.insert key value map | None -> Tree.delete key map

  let add_to_list key x map = update key (function None -> Some [ x ] | Some l -> Some (x :: l)) map
  let union both a b = Tree.unite both a b

  let split key map =
    let%strict key = key in
    match Tree.cut key map with below, found, above -> (below, value_opt found, above)

  let rec merge f a b =
    match a with
    | Avl_leaf -> _filter_map (fun k v -> f k None (Some v)) b
    | Avl_node (l, k, v, r, _) -> (
        match split k b with
        | below, other, above ->
            let%strict left = merge f l below in
            let%strict value = f k (Some v) other in
            _join_some left k value (merge f r above))

  let iter f map = _iter f map
  let fold f map start = _fold f map start
  let exists p map = _exists p map
  let for_all p map = not (_exists (fun k v -> not (p k v)) map)
  let mapi f map = _mapi f map
  let filter p map = _filter p map
  let filter_map f map = _filter_map f map
  let partition p map = _partition p map
  let min_binding map = _binding (_least map)
  let min_binding_opt map = _binding_opt (_least map)
  let max_binding map = _binding (_greatest map)
  let max_binding_opt map = _binding_opt (_greatest map)
  let choose map = min_binding map
  let choose_opt map = min_binding_opt map
  let find_first p map = _binding (_first p Avl_leaf map)
  let find_first_opt p map = _binding_opt (_first p Avl_leaf map)
  let find_last p map = _binding (_last p Avl_leaf map)
  let find_last_opt p map = _binding_opt (_last p Avl_leaf map)
  let bindings map = _to_list _pair map
  let to_list map = bindings map
  let of_list pairs = List.fold_left (fun map (k, v) -> add k v map) Avl_leaf pairs
  let to_seq map = _to_seq _pair map
  let to_rev_seq map = _falling _pair map Seq.empty
  let to_seq_from key map = _rising _pair (fun k -> Key.compare k key >= 0) map Seq.empty
  let add_seq pairs map = Seq.fold_left (fun map (k, v) -> add k v map) map pairs
  let of_seq pairs = add_seq pairs Avl_leaf
  let equal same a b = Seq.equal (fun (k1, v1) (k2, v2) -> Key.compare k1 k2 = 0 && same v1 v2) (to_seq a) (to_seq b)

  let compare order a b =
    let by_binding (k1, v1) (k2, v2) = match Key.compare k1 k2 with 0 -> order v1 v2 | difference -> difference in
    Seq.compare by_binding (to_seq a) (to_seq b)

  let map f map = _mapi (fun _ v -> f v) map
end
