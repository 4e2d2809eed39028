(* Combinators of functions. *)

exception Finally_raised of exn

let id x = x
let const x _ = x
let flip f x y = f y x
let compose f g x = f (g x)
let negate p x = not (p x)

let protect ~(finally : unit -> unit) work =
  let finish () = try finally () with e -> raise (Finally_raised e) in
  let%strict result = try work () with e -> finish (); _reraise e in
  finish ();
  result
