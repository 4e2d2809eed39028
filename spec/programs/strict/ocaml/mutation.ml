let int n = print_int n; print_char ' '
type account = { mutable balance : int; owner : string }
let () =
  let a = { balance = 1; owner = "x" } in
  let b = { a with owner = "y" } in
  let read { balance; _ } () = balance in
  let earlier = read a in
  a.balance <- 5;
  int a.balance; int b.balance; int (earlier ());
  let grid = Array.make_matrix 2 2 0 and r = ref 0 and text = Bytes.of_string "ab" in
  grid.(1).(0) <- 3; r.contents <- grid.(1).(0); Bytes.set text 0 'c';
  if !r = 3 then r := 4;
  while !r < 7 do incr r done;
  int !r; print_bytes text;
  let once = lazy (int 0; 1) in
  int (Lazy.force once + Lazy.force once)
let ( &&& ) = ( && )
let () = ignore (false &&& (int 9; true)); ignore (false && (int 8; true)); print_newline (print_int 1)
module Counter () = struct let count = ref 0 let () = print_string "made " let next () = incr count; !count end
module A = Counter ()
module B = Counter ()
let () = int (A.next ()); int (A.next ()); int (B.next ()); at_exit print_newline
