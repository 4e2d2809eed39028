(* Results, which are a value or an error. *)

type ('a, 'e) t = ('a, 'e) result

let ok x = Ok x
let error e = Error e
let is_ok = function Ok _ -> true | Error _ -> false
let is_error = function Ok _ -> false | Error _ -> true
let value r ~default = match r with Ok x -> x | Error _ -> default
let get_ok = function Ok x -> x | Error _ -> invalid_arg "result is Error _"
let get_error = function Error e -> e | Ok _ -> invalid_arg "result is Ok _"
let bind r f = match r with Ok x -> f x | Error e -> Error e
let join = function Ok r -> r | Error e -> Error e
let map f = function Ok x -> Ok (f x) | Error e -> Error e
let map_error f = function Ok x -> Ok x | Error e -> Error (f e)
let product a b = bind a (fun x -> map (fun y -> (x, y)) b)
let retract = function Ok x | Error x -> x
let get_ok' = function Ok x -> x | Error message -> invalid_arg message
let error_to_failure = function Ok x -> x | Error message -> failwith message
let fold ~ok ~error = function Ok x -> ok x | Error e -> error e
let iter f = function Ok x -> f x | Error _ -> ()
let iter_error f = function Ok _ -> () | Error e -> f e
let to_option = function Ok x -> Some x | Error _ -> None
let to_list = function Ok x -> [ x ] | Error _ -> []
let to_seq = function Ok x -> Seq.return x | Error _ -> Seq.empty
let equal ~ok ~error (a : ('a, 'e) t) (b : ('a, 'e) t) =
  match (a, b) with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false

let compare ~ok ~error (a : ('a, 'e) t) (b : ('a, 'e) t) : int =
  match (a, b) with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | Ok _, _ -> -1 | _, Ok _ -> 1

module Syntax = struct
  let ( let* ) = bind
  let ( and* ) = product
  let ( let+ ) r f = map f r
  let ( and+ ) = product
end
