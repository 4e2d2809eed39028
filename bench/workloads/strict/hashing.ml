(* Hash tables with integer, string and pair keys: a memo table, word counts and a flood fill. *)
let longest_collatz limit =
  let memo = Hashtbl.create 16 in
  let rec length n =
    if n = 1 then 1
    else
      match Hashtbl.find_opt memo n with
      | Some known -> known
      | None ->
        let found = 1 + length (if n mod 2 = 0 then n / 2 else (3 * n) + 1) in
        Hashtbl.add memo n found;
        found
  in
  let best = ref 0 in
  for n = 1 to limit do best := max !best (length n) done;
  !best

let word_counts total =
  let counts = Hashtbl.create 16 and seed = ref 1 in
  for _ = 1 to total do
    seed := !seed * 48271 mod 2147483647;
    let word = "w" ^ string_of_int (!seed mod 5003) in
    let before = try Hashtbl.find counts word with Not_found -> 0 in
    Hashtbl.replace counts word (before + 1)
  done;
  Hashtbl.fold (fun word count sum -> sum + (String.length word * count * count)) counts 0

let reachable limit =
  let rec digits n = if n = 0 then 0 else (n mod 10) + digits (n / 10) in
  let seen = Hashtbl.create 16 and frontier = Queue.create () in
  let visit ((x, y) as cell) =
    if digits (abs x) + digits (abs y) <= limit && not (Hashtbl.mem seen cell) then begin
      Hashtbl.add seen cell ();
      Queue.add cell frontier
    end
  in
  visit (0, 0);
  while not (Queue.is_empty frontier) do
    let x, y = Queue.pop frontier in
    List.iter visit [ (x + 1, y); (x - 1, y); (x, y + 1); (x, y - 1) ]
  done;
  Hashtbl.length seen

let () = Printf.printf "%d\n%d\n%d\n" (longest_collatz 100_000) (word_counts 400_000) (reachable 19)
