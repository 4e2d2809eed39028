(* The same on every machine, because each binding says when it is evaluated. *)
let%strict counter = ref 0
let next () = incr counter; !counter
let () =
  let%strict a = next () and b, c = next (), 0 in
  let%strict _ = next () in
  print_int (a + a + b + b + c); print_int !counter; print_newline ()
