module type Shape = sig type t val area : t -> float end
module Square : Shape with type t := float = struct let area side = side *. side end

(* The module's own type of that name is another matter. *)
module Labelled : sig include Shape with type t := int type t = string val name : t end = struct
  type t = string
  let area = float_of_int
  let name = "labelled"
end

module type Measure = functor (S : Shape) -> Shape with type t := S.t list
module Total : Measure = functor (S : Shape) -> struct
  let area shapes = List.fold_left (fun sum shape -> sum +. S.area shape) 0. shapes
end
module Squares = Total (struct type t = float include Square end)

module type Keyed = sig module Key : sig type t end val first : Key.t end
module One : Keyed with module Key := Int = struct let first = 1 end
module Two : Keyed with type Key.t := int = struct module Key = struct end let first = 2 end

module Local : sig type pair := int * int module L := List val swap : pair L.t -> pair L.t end = struct
  let swap = List.map (fun (a, b) -> (b, a))
end

let () =
  Printf.printf "%g %s %g %g %d %d\n" (Square.area 3.) Labelled.name (Labelled.area 2) (Squares.area [ 1.; 2. ])
    (One.first + Two.first) (fst (List.hd (Local.swap [ (1, 2) ])))
