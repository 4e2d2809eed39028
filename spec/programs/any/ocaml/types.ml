let int n = print_int n; print_char ' '
type 'a pair = 'a * 'a
type a = { name : string; size : int }
type b = { name : string; weight : float }
type colour = Red | Green
type light = Red | Amber | Off of { mutable since : int; why : string }

(* A known type picks the field or the constructor; so does the set of fields. *)
let size (r : a) = String.length r.name + r.size
let rank (c : colour) = match c with Red -> 0 | Green -> 1
let () = int (size { name = "ab"; size = 1 }); int (rank Red); int (rank Green)
let () = match Off { since = 1; why = "" } with Off r -> let%strict r = r in r.since <- r.since + 1; int r.since | Red | Amber -> ()

type ('k, 'v) binding = { key : 'k; value : 'v }
let rekey b = { b with key = "k" }
let () = int (String.length (rekey { key = 1; value = 2 }).key)

type both = { apply : 'a. 'a list -> 'a list }
let twice { apply } = List.length (apply [1; 2]) + List.length (apply ["a"])
let () = int (twice { apply = List.rev })

type 'a nested = Flat of 'a | Nest of 'a pair nested
let rec depth : 'a. 'a nested -> int = function Flat _ -> 0 | Nest inner -> 1 + depth inner
let rec leaves : type t. t nested -> int = function Flat _ -> 1 | Nest inner -> 2 * leaves inner
let count (type t) (l : t list) = let module S = Set.Make (struct type nonrec t = t let compare = compare end) in S.cardinal (S.of_list l)
let () = let n = Nest (Nest (Flat ((1, 2), (3, 4)))) in int (depth n); int (leaves n); int (count [1; 2; 1]); int (count ["a"])

(* The relaxed value restriction: the variable occurs only covariantly. *)
let empty = List.rev []
let () = int (List.length (1 :: empty) + List.length ("a" :: empty))

type 'a mine = [] | ( :: ) of 'a * 'a mine
let rec sum = function [] -> 0 | x :: rest -> x + sum rest
let () = int (sum [1; 2; 3]); print_newline ()
