let show l = print_endline (String.concat " " (List.map string_of_int l))

let%strict table = Hashtbl.create 1
let () = Hashtbl.add table 7 70; Hashtbl.add table 7 71
let () = for i = 8 to 40 do Hashtbl.replace table i (i * i) done
let () = show (Hashtbl.length table :: Hashtbl.find table 40 :: Hashtbl.find_all table 7)
let%strict copied = Hashtbl.copy table
let () = Hashtbl.replace table 7 72; Hashtbl.remove table 7; Hashtbl.remove table 99
let () = show [ Hashtbl.find table 7; Hashtbl.find copied 7; Bool.to_int (Hashtbl.mem table 99) ]
let () = Hashtbl.filter_map_inplace (fun key value -> if key < 10 then Some (-value) else None) table
let () = show (List.sort compare (Hashtbl.fold (fun _ value all -> value :: all) table []))
let () = Hashtbl.reset table; show [ Hashtbl.length table; Option.value (Hashtbl.find_opt table 7) ~default:0 ]
