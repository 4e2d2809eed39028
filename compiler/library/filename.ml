(* The names of files, as on Unix. Nothing here reaches a file. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = "/dev/null"
let is_relative name = not (String.starts_with ~prefix:"/" name)

let is_implicit name =
  List.for_all (fun prefix -> not (String.starts_with ~prefix name)) [ "/"; "./"; "../" ]

let concat folder name =
  let%strict folder = folder in
  if folder = "" || String.ends_with ~suffix:"/" folder then folder ^ name else folder ^ "/" ^ name

let check_suffix name suffix = String.ends_with ~suffix name
let _without_last count name = String.sub name 0 (String.length name - count)

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (_without_last (String.length suffix) name) else None

let chop_suffix name suffix =
  match chop_suffix_opt ~suffix name with Some rest -> rest | None -> invalid_arg "Filename.chop_suffix"

(* The last index up to [i] that holds a slash, and the last that does not; or -1. *)
let _slash name i = String._backward (fun c -> c = '/') name i
let _letter name i = String._backward (fun c -> c <> '/') name i
let _after i name = String.sub name (i + 1) (String.length name - i - 1)

let basename name =
  let%strict name = name in
  match _letter name (String.length name - 1) with
  | -1 -> if name = "" then "." else "/"
  | last -> _after (_slash name last) (String.sub name 0 (last + 1))

let dirname name =
  let%strict name = name in
  match _letter name (_slash name (_letter name (String.length name - 1))) with
  | -1 -> if is_relative name then "." else "/"
  | last -> String.sub name 0 (last + 1)

(* The dots that begin a name begin no extension. *)
let extension name =
  let%strict base = _after (_slash name (String.length name - 1)) name in
  match String.rindex_opt base '.' with
  | Some dot when String._backward (fun c -> c <> '.') base dot >= 0 -> _after (dot - 1) base
  | _ -> ""

let remove_extension name = _without_last (String.length (extension name)) name
let chop_extension name = if extension name = "" then invalid_arg "Filename.chop_extension" else remove_extension name
let quote name = "'" ^ String.concat "'\\''" (String.split_on_char '\'' name) ^ "'"
