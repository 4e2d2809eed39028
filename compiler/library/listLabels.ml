(* [List], with labels on its functions' arguments. *)

include List

let init ~len ~f = init len f
let compare_length_with l ~len = compare_length_with l len
let equal ~eq a b = equal eq a b
let compare ~cmp a b = compare cmp a b
let iter ~f l = iter f l
let iteri ~f l = iteri f l
let map ~f l = map f l
let mapi ~f l = mapi f l
let rev_map ~f l = rev_map f l
let filter_map ~f l = filter_map f l
let concat_map ~f l = concat_map f l
let for_all ~f l = for_all f l
let exists ~f l = exists f l
let find ~f l = find f l
let find_opt ~f l = find_opt f l
let find_index ~f l = find_index f l
let find_map ~f l = find_map f l
let filter ~f l = filter f l
let find_all ~f l = find_all f l
let filteri ~f l = filteri f l
let partition ~f l = partition f l
let partition_map ~f l = partition_map f l
let fold_left ~f ~init l = fold_left f init l
let fold_left_map ~f ~init l = fold_left_map f init l
let fold_right ~f l ~init = fold_right f l init
let iter2 ~f a b = iter2 f a b
let map2 ~f a b = map2 f a b
let rev_map2 ~f a b = rev_map2 f a b
let for_all2 ~f a b = for_all2 f a b
let exists2 ~f a b = exists2 f a b
let fold_left2 ~f ~init a b = fold_left2 f init a b
let fold_right2 ~f a b ~init = fold_right2 f a b init
let mem x ~set = mem x set
let memq x ~set = memq x set
let mem_assoc key ~map = mem_assoc key map
let mem_assq key ~map = mem_assq key map
let sort ~cmp l = sort cmp l
let stable_sort ~cmp l = stable_sort cmp l
let fast_sort ~cmp l = fast_sort cmp l
let sort_uniq ~cmp l = sort_uniq cmp l
let merge ~cmp a b = merge cmp a b
