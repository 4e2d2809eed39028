(* Dynamic programming in tables: edit distance, knapsack and all shortest paths. *)
let seed = ref 7

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let edit_distance a b =
  let rows = String.length a and columns = String.length b in
  let cost = Array.make_matrix (rows + 1) (columns + 1) 0 in
  for i = 0 to rows do cost.(i).(0) <- i done;
  for j = 0 to columns do cost.(0).(j) <- j done;
  for i = 1 to rows do
    for j = 1 to columns do
      let change = if a.[i - 1] = b.[j - 1] then 0 else 1 in
      cost.(i).(j) <- min (cost.(i - 1).(j - 1) + change) (1 + min cost.(i - 1).(j) cost.(i).(j - 1))
    done
  done;
  cost.(rows).(columns)

let knapsack capacity items =
  let best = Array.make (capacity + 1) 0 in
  List.iter
    (fun (weight, worth) ->
      for room = capacity downto weight do
        best.(room) <- max best.(room) (best.(room - weight) + worth)
      done)
    items;
  best.(capacity)

let shortest_paths size =
  let distance = Array.init size (fun i -> Array.init size (fun j -> if i = j then 0 else 1 + random 1000)) in
  for via = 0 to size - 1 do
    for i = 0 to size - 1 do
      for j = 0 to size - 1 do
        let detour = distance.(i).(via) + distance.(via).(j) in
        if detour < distance.(i).(j) then distance.(i).(j) <- detour
      done
    done
  done;
  Array.fold_left (Array.fold_left ( + )) 0 distance

let strand length = String.init length (fun _ -> "ACGT".[random 4])

let item _ =
  let weight = 1 + random 400 in
  (weight, weight + random 100)

let () =
  let a = strand 1300 in
  let b = strand 1300 in
  print_endline (string_of_int (edit_distance a b));
  print_endline (string_of_int (knapsack 12000 (Array.to_list (Array.init 300 item))));
  print_endline (string_of_int (shortest_paths 180))
