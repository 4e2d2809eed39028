let () = Stream.iter print_int (Stream.from (fun i -> if i < 4 then Some (i * i) else None))
let () = List.iter print_char (Stream.npeek 2 (Stream.of_string "abc"))
let () = try Stream.next (Stream.of_list []) with Stream.Failure -> print_endline " ended"
let () = Gc.set { (Gc.get ()) with Gc.space_overhead = 200 }; print_int (Gc.get ()).space_overhead

module Table = MoreLabels.Map.Make (Int)

let () = Table.iter (Table.add ~key:1 ~data:"one" Table.empty) ~f:(fun ~key ~data -> Printf.printf " %d%s" key data)
let () = print_string (BytesLabels.sub_string (Bytes.of_string "abcd") ~pos:1 ~len:2)
let () = Printf.printf " %d\n" (Hashtbl.stats (Hashtbl.of_seq (List.to_seq [ (1, 1); (2, 2) ]))).num_bindings

let () =
  List.iter
    (fun x -> Printf.printf "%lx %h %.13g %.13g\n" (Int32.bits_of_float x) Int32.(float_of_bits (bits_of_float x)) (Float.erf x) (Float.erfc x))
    [ 0.; -0.1; 1e-40; 1.; 2.5; 16777217.; -4e38 ]
