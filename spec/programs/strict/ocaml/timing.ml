(* What may act is evaluated in its place, even where its type is as general as a value's. *)

let call f () = f 1
let first ?(x = 0) n = print_string "first"; x + n
let second ?(x = 0) n = print_string "second"; x + n
let () = try ignore (call (raise Exit; first)); print_string "late " with Exit -> print_string "early "
let current = ref first
let held = call current.contents
let () = current := second; ignore (held ())

let pair ~a ~b = (a, b)
let waiting = pair ~b:(print_string " once"; 2)
let () = ignore (waiting ~a:1); ignore (waiting ~a:1)

let ( .@{} ) cell () = !cell
let ( .@{}<- ) cell () value = cell := value
let () = let cell = ref 0 in cell.@{()} <- 5; Printf.printf " %d" cell.@{()}

type ring = { id : int; next : ring; back : ring ref }

let rec one = { id = 1; next = one; back = ref one }
let rec copy = { one with next = copy; id = 2 }
let () = Printf.printf " %d %d\n" !(one.back).id copy.next.next.id
