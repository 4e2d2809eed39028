(* Integers of a machine word, which has 64 bits. *)

include Int64.Fixed_ (struct
  type t = nativeint

  let bits = 64
  let name = "Nativeint"
end)

external of_int32 : int32 -> nativeint = "%identity"

let size = 64
let to_int32 (n : nativeint) = Int32.of_int (_magic n)
