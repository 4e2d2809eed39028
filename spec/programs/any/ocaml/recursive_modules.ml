module rec Even : sig val holds : int -> bool end = struct
  let holds n = n = 0 || Odd.holds (n - 1)
end
and Odd : sig val holds : int -> bool end = struct
  let holds n = n <> 0 && Even.holds (n - 1)
end

(* A type that holds sets of itself. *)
module rec Value : sig
  type t = Atom of int | Set of Values.t
  val compare : t -> t -> int
end = struct
  type t = Atom of int | Set of Values.t
  let compare a b = match (a, b) with
    | Atom a, Atom b -> compare a b
    | Set a, Set b -> Values.compare a b
    | Atom _, _ -> -1
    | _ -> 1
end
and Values : (Set.S with type elt = Value.t) = Set.Make (Value)

let rec show = function
  | Value.Atom n -> string_of_int n
  | Set s -> "{" ^ String.concat " " (List.map show (Values.elements s)) ^ "}"

(* Types alone need no body. *)
module rec Tree : sig type t = Node of Forest.t end = Tree
and Forest : sig type t = Tree.t list end = Forest

let rec size (Tree.Node children) = List.fold_left (fun n child -> n + size child) 1 children

(* An abstract type, an exception, and data, which is evaluated before the functions. *)
module rec Counter : sig type t val zero : unit -> t val next : t -> t end = struct
  type t = int
  let limit = Limits.most
  let zero () = 0
  let next n = if n = limit then raise (Limits.Full n) else n + 1
end
and Limits : sig exception Full of int val most : int val count : Counter.t -> int end = struct
  exception Full of int
  let most = 3
  let rec count n = match Counter.next n with n -> count n | exception Full n -> n
end

let () =
  Printf.printf "%b %b %d\n" (Even.holds 10) (Odd.holds 10) (Limits.count (Counter.zero ()));
  let set l = Value.Set (Values.of_list l) in
  print_endline (show (set [ set [ Atom 2; Atom 1 ]; Atom 3; set [ Atom 1; Atom 2 ] ]));
  print_int (size (Node [ Node []; Node [ Node [] ] ]))

let () =
  try
    let module Early = struct
      module rec A : sig val f : int -> int end = struct let () = ignore (B.g 0) let f n = n end
      and B : sig val g : int -> int end = struct let g n = n end
    end in ()
  with Undefined_recursive_module _ -> print_endline " undefined"
