(* Sets of ordered elements: the trees of [Map], with unit for each value. *)

module type OrderedType = Map.OrderedType

module type S = sig
  type elt
  type t

  val empty : t
  val is_empty : t -> bool
  val singleton : elt -> t
  val cardinal : t -> int
  val mem : elt -> t -> bool
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val disjoint : t -> t -> bool
  val subset : t -> t -> bool
  val split : elt -> t -> t * bool * t
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val elements : t -> elt list
  val to_list : t -> elt list
  val of_list : elt list -> t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val to_seq_from : elt -> t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

module Make (Element : OrderedType) : S with type elt = Element.t = struct
  type elt = Element.t
  type t = (elt, unit) Map._tree

  module Tree = Map.Keyed_ (Element)

  let element = function Map.Avl_node (_, x, _, _, _) -> x | Map.Avl_leaf -> raise Not_found
  let element_opt = function Map.Avl_node (_, x, _, _, _) -> Some x | Map.Avl_leaf -> None
  let key x () = x
  let locate x set = let%strict x = x in Tree.locate x set
  let empty = Map.Avl_leaf
  let is_empty set = Map._is_empty set
  let singleton x = Map._singleton x ()
  let cardinal set = Map._cardinal set
  let mem x set = not (is_empty (locate x set))
  let find x set = element (locate x set)
  let find_opt x set = element_opt (locate x set)

  (* The lazy machines' [insert] cannot see that the two units are the same. *)
  let add x set =
    let%strict x = x and set = set in
    if _by_strategy false (mem x set) then set else Tree.insert x () set

  let remove x set = let%strict x = x in Tree.delete x set
  let union a b = Tree.unite (fun _ () () -> Some ()) a b
  let split x set = let%strict x = x in match Tree.cut x set with below, found, above -> (below, not (is_empty found), above)

  (* The elements of [a] that are in [b], or else those that are not. *)
  let rec select (inside : bool) a b =
    let%strict a = a and b = b in
    match (a, b) with
    | Map.Avl_leaf, _ -> a
    | _, Map.Avl_leaf -> if inside then b else a
    | Map.Avl_node (l, x, (), r, _), _ -> (
        match Tree.cut x b with
        | below, found, above ->
            let%strict left = select inside l below and right = select inside r above in
            if is_empty found = inside then Map._concat left right else Map._join left x () right)

  let inter a b = select true a b
  let diff a b = select false a b
  let iter f set = Map._iter (fun x _ -> f x) set
  let fold f set start = Map._fold (fun x _ acc -> f x acc) set start
  let exists p set = Map._exists (fun x _ -> p x) set
  let for_all p set = not (Map._exists (fun x _ -> not (p x)) set)
  let subset a b = let%strict b = b in for_all (fun x -> mem x b) a

  let disjoint a b =
    let%strict a = a and b = b in
    if Map._height a < Map._height b then not (exists (fun x -> mem x b) a) else not (exists (fun x -> mem x a) b)

  let filter p set = Map._filter (fun x _ -> p x) set
  let partition p set = Map._partition (fun x _ -> p x) set

  let filter_map f set =
    let%strict set = set and changed = ref false in
    let step x mapped =
      match f x with
      | Some y -> let%strict y = y in if y != x then changed := true; add y mapped
      | None -> changed := true; mapped
    in
    let%strict mapped = fold step set Map.Avl_leaf in
    if !changed then mapped else set

  let map f set = filter_map (fun x -> Some (f x)) set
  let min_elt set = element (Map._least set)
  let min_elt_opt set = element_opt (Map._least set)
  let max_elt set = element (Map._greatest set)
  let max_elt_opt set = element_opt (Map._greatest set)
  let choose set = min_elt set
  let choose_opt set = min_elt_opt set
  let find_first p set = element (Map._first p Map.Avl_leaf set)
  let find_first_opt p set = element_opt (Map._first p Map.Avl_leaf set)
  let find_last p set = element (Map._last p Map.Avl_leaf set)
  let find_last_opt p set = element_opt (Map._last p Map.Avl_leaf set)
  let elements set = Map._to_list key set
  let to_list set = elements set
  let of_list l = List.fold_left (fun set x -> add x set) Map.Avl_leaf l
  let to_seq set = Map._to_seq key set
  let to_rev_seq set = Map._falling key set Seq.empty
  let to_seq_from least set = Map._rising key (fun x -> Element.compare x least >= 0) set Seq.empty
  let add_seq seq set = Seq.fold_left (fun set x -> add x set) set seq
  let of_seq seq = add_seq seq Map.Avl_leaf

  (* Each list holds what remains of a set: nodes whose element and right side are still to come. *)
  let compare a b =
    let rec descend pending = function
      | Map.Avl_leaf -> pending
      | Map.Avl_node (l, _, _, _, _) as node -> descend (node :: pending) l
    in
    let rec go a b =
      match (a, b) with
      | Map.Avl_node (_, x, _, after_x, _) :: a, Map.Avl_node (_, y, _, after_y, _) :: b -> (
          match Element.compare x y with
          | 0 -> let%strict a = descend a after_x and b = descend b after_y in go a b
          | difference -> difference)
      | [], [] -> 0
      | [], _ -> -1
      | _ -> 1
    in
    go (descend [] a) (descend [] b)

  let equal a b = compare a b = 0
end
