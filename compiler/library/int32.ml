(* Integers of 32 bits. *)

include Int64.Fixed (struct
  type t = int32

  let bits = 32
  let name = "Int32"
end)
