(* Requests to collect, which landin takes as hints and leaves to its own schedule. *)

let minor () = ()
let major () = ()
let full_major () = ()
let compact () = ()
