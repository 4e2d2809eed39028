let int n = print_int n; print_char ' '
let rec ones = 1 :: twos and twos = 2 :: ones
let () = int (List.nth ones 4); int (List.nth ones 5)
type stream = Cons of int * stream Lazy.t
let rec map f (Cons (x, rest)) = Cons (f x, lazy (map f (Lazy.force rest)))
let rec naturals = Cons (0, lazy (map succ naturals))
let rec nth (Cons (x, rest)) n = if n = 0 then x else nth (Lazy.force rest) (n - 1)
let () = int (nth naturals 5)
type node = { mutable next : node; id : int }
let () = let rec a = { next = b; id = 1 } and b = { next = a; id = 2 } in int a.next.next.next.id
type counter = { step : int -> int }
let rec counter = { step = fun n -> if n = 0 then base else counter.step (n - 1) } and base = 7
let rec cached = let table = Hashtbl.create 1 in fun n ->
  if n < 2 then n else match Hashtbl.find_opt table n with Some v -> v | None -> let v = cached (n - 1) + cached (n - 2) in Hashtbl.add table n v; v
let () = int (counter.step 3); int (cached 15); print_newline ()
