(* [Hashtbl], [Map] and [Set], with labels on their functions' arguments. *)

module Hashtbl = struct
  include Hashtbl

  let add table ~key ~data = add table key data
  let replace table ~key ~data = replace table key data
  let iter ~f table = iter (fun key data -> f ~key ~data) table
  let filter_map_inplace ~f table = filter_map_inplace (fun key data -> f ~key ~data) table
  let fold ~f table ~init = fold (fun key data acc -> f ~key ~data acc) table init

  module Make (Key : HashedType) = struct
    include Make (Key)

    let add table ~key ~data = add table key data
    let replace table ~key ~data = replace table key data
    let iter ~f table = iter (fun key data -> f ~key ~data) table
    let filter_map_inplace ~f table = filter_map_inplace (fun key data -> f ~key ~data) table
    let fold ~f table ~init = fold (fun key data acc -> f ~key ~data acc) table init
  end
end

module Map = struct
  module type OrderedType = Map.OrderedType

  module Make (Key : OrderedType) = struct
    include Map.Make (Key)

    let add ~key ~data m = add key data m
    let add_to_list ~key ~data m = add_to_list key data m
    let update ~key ~f m = update key f m
    let merge ~f a b = merge f a b
    let union ~f a b = union f a b
    let compare ~cmp a b = compare cmp a b
    let equal ~cmp a b = equal cmp a b
    let iter ~f m = iter (fun key data -> f ~key ~data) m
    let fold ~f m ~init = fold (fun key data acc -> f ~key ~data acc) m init
    let for_all ~f m = for_all f m
    let exists ~f m = exists f m
    let filter ~f m = filter f m
    let filter_map ~f m = filter_map f m
    let partition ~f m = partition f m
    let find_first ~f m = find_first f m
    let find_first_opt ~f m = find_first_opt f m
    let find_last ~f m = find_last f m
    let find_last_opt ~f m = find_last_opt f m
    let map ~f m = map f m
    let mapi ~f m = mapi f m
  end
end

module Set = struct
  module type OrderedType = Set.OrderedType

  module Make (Element : OrderedType) = struct
    include Set.Make (Element)

    let iter ~f s = iter f s
    let map ~f s = map f s
    let fold ~f s ~init = fold f s init
    let for_all ~f s = for_all f s
    let exists ~f s = exists f s
    let filter ~f s = filter f s
    let filter_map ~f s = filter_map f s
    let partition ~f s = partition f s
    let find_first ~f s = find_first f s
    let find_first_opt ~f s = find_first_opt f s
    let find_last ~f s = find_last f s
    let find_last_opt ~f s = find_last_opt f s
  end
end
