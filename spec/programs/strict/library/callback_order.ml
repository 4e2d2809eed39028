let say n = print_int n; n
let l = [ 1; 2; 3 ]
let a = [| 1; 2; 3 |]

module M = Map.Make (Int)

let m = M.of_seq (List.to_seq [ (2, 2); (1, 1); (3, 3) ])

let () =
  List.iter
    (fun f -> f (); print_char ' ')
    [ (fun () -> ignore (List.map say l));
      (fun () -> ignore (List.init 3 say));
      (fun () -> ignore (List.fold_right (fun n _ -> say n) l 0));
      (fun () -> ignore (List.partition (fun n -> say n > 1) l));
      (fun () -> ignore (List.concat_map (fun n -> [ say n ]) l));
      (fun () -> ignore (List.map2 (fun n _ -> say n) l l));
      (fun () -> ignore (Array.map say a));
      (fun () -> ignore (Array.fold_right (fun n _ -> say n) a 0));
      (fun () -> ignore (String.map (fun c -> print_char c; c) "abc"));
      (fun () -> ignore (M.map say m));
      (fun () -> ignore (M.filter (fun k _ -> say k > 1) m));
      print_newline ]
