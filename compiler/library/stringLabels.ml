(* [String], with labels on its functions' arguments. *)

include String

let init n ~f = init n f
let sub s ~pos ~len = sub s pos len
let fill b ~pos ~len c = fill b pos len c
let concat ~sep parts = concat sep parts
let split_on_char ~sep s = split_on_char sep s
let blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
let iter ~f s = iter f s
let iteri ~f s = iteri f s
let map ~f s = map f s
let mapi ~f s = mapi f s
let for_all ~f s = for_all f s
let exists ~f s = exists f s
let fold_left ~f ~init s = fold_left f init s
let fold_right ~f s ~init = fold_right f s init
