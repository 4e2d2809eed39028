(* Counts the ways to place n queens on a chessboard, and draws the first. *)
let safe column placed =
  let rec clear distance = function
    | [] -> true
    | other :: rest -> other <> column && abs (other - column) <> distance && clear (distance + 1) rest
  in
  clear 1 placed

let solutions size =
  let columns = List.init size Fun.id in
  let extend placed = List.filter_map (fun c -> if safe c placed then Some (c :: placed) else None) columns in
  List.fold_left (fun boards _ -> List.concat_map extend boards) [ [] ] columns

let draw size board =
  List.iter (fun queen -> print_endline (String.init size (fun c -> if c = queen then 'Q' else '.'))) board

let () =
  let size = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 6 in
  let boards = solutions size in
  Printf.printf "%d queens: %d solutions\n" size (List.length boards);
  match boards with first :: _ -> draw size first | [] -> ()
