let show l = print_endline (String.concat " " (List.map string_of_int l))

let by_tens a b = compare (a / 10) (b / 10)
let%strict mixed = [ 52; 11; 35; 50; 19; 30; 71; 12; 38; 55; 10; 70; 31 ]
let () = show (List.stable_sort by_tens mixed)
let () = show (List.sort (fun a b -> b - a) [ 2; 3; 1 ] @ List.sort compare [] @ List.sort compare [ 4 ])
let () = show (List.sort_uniq compare [ 3; 1; 3; 2; 1 ])
let () = show (List.merge by_tens [ 11; 31 ] [ 10; 20; 30; 40 ])
let%strict a = Array.of_list mixed
let () = Array.stable_sort by_tens a; show (Array.to_list a)
