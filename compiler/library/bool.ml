(* Booleans. *)

type t = bool

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external to_int : bool -> int = "%identity"

let to_float b = if b then 1.0 else 0.0
let to_string b = string_of_bool b
let seeded_hash seed (x : bool) = Hashtbl.seeded_hash seed x
let hash (b : bool) = _hash b
let equal (a : bool) b = a = b
let compare (a : bool) b = compare a b
