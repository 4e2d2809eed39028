(* A tuple that a loop passes on stays one object, although the loop could keep it in registers. *)
let rec go n pair seen =
  if n = 0 then seen
  else if n = 3 then go (n - 1) (fst pair + 1, n) seen
  else go (n - 1) pair (pair :: seen)

let rec show = function
  | a :: (b :: _ as rest) -> print_string (if a == b then "same " else "other "); show rest
  | _ -> print_newline ()

let () = show (go 6 (Array.length Sys.argv, 0) [])
