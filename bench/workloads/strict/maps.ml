(* Map and Set from functors: shortest paths in a graph, and generations of the game of Life. *)
module Ints = Map.Make (Int)

module Pairs = Set.Make (struct
  type t = int * int

  let compare = compare
end)

let graph size =
  let edges v = List.map (fun k -> (((v * k) + k + 1) mod size, 1 + (v * k * 7919 mod 97))) [ 1; 2; 5; 11 ] in
  List.fold_left (fun g v -> Ints.add v (edges v) g) Ints.empty (List.init size Fun.id)

let distances graph source =
  let rec settle frontier known =
    match Pairs.min_elt_opt frontier with
    | None -> known
    | Some ((distance, v) as nearest) ->
      let frontier = Pairs.remove nearest frontier in
      if Ints.mem v known then settle frontier known
      else
        let relax frontier (w, cost) = if Ints.mem w known then frontier else Pairs.add (distance + cost, w) frontier in
        settle (List.fold_left relax frontier (Ints.find v graph)) (Ints.add v distance known)
  in
  settle (Pairs.singleton (0, source)) Ints.empty

let neighbours (x, y) =
  [ (x - 1, y - 1); (x, y - 1); (x + 1, y - 1); (x - 1, y); (x + 1, y); (x - 1, y + 1); (x, y + 1); (x + 1, y + 1) ]

let generation live =
  let near = Pairs.fold (fun cell near -> Pairs.union near (Pairs.of_list (neighbours cell))) live Pairs.empty in
  Pairs.filter
    (fun cell ->
      match List.length (List.filter (fun other -> Pairs.mem other live) (neighbours cell)) with
      | 3 -> true
      | 2 -> Pairs.mem cell live
      | _ -> false)
    near

let rec repeat n f x = if n = 0 then x else repeat (n - 1) f (f x)

let () =
  Printf.printf "%d\n" (Ints.fold (fun _ d sum -> sum + d) (distances (graph 30_000) 0) 0);
  let pentomino = Pairs.of_list [ (1, 0); (2, 0); (0, 1); (1, 1); (1, 2) ] in
  Printf.printf "%d\n" (Pairs.cardinal (repeat 150 generation pentomino))
