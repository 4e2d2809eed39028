type 'a message = ..
type 'a message += Quit | Carry of 'a

module Extra : sig type 'a message += Move of { x : int; y : 'a } end = struct
  type 'b message += Move of { x : int; y : 'b }
end

type 'a message += Stop = Quit | Unknown
type exn += Late of int

let describe = function
  | Stop -> "quit"
  | Carry text -> text
  | Extra.Move { x; y } -> y ^ string_of_int x
  | _ -> "?"

let () = List.iter (fun m -> print_endline (describe m)) [ Quit; Carry "a"; Extra.Move { x = 1; y = "b" }; Unknown ]
let () = try raise (Late 2) with e -> print_endline (Printexc.to_string e)

module Natural : sig type t = private int val make : int -> t end = struct
  type t = int
  let make = abs
end

let sum = (Natural.make (-4) :> int) + List.hd ([ Natural.make 1 ] : Natural.t list :> int list)
let ( .%[] ) l i = List.nth l i

let () =
  Printf.printf "%d %d %d %s\n" sum [ 7; 8 ].%[1] __LINE__ __MODULE__
