let show a = print_endline (String.concat " " (List.map string_of_int (Dynarray.to_list a)))
let%strict a = Dynarray.create ()

let () =
  for i = 1 to 10 do Dynarray.add_last a i done;
  Dynarray.set a 0 (Dynarray.pop_last a);
  show a;
  Dynarray.truncate a 3;
  Dynarray.append a (Dynarray.map succ a);
  show (Dynarray.filter (fun n -> n > 2) a);
  show (Dynarray.of_seq (Dynarray.to_seq_rev a));
  Printf.printf "%d %b\n" (Dynarray.fold_left ( + ) 0 a) (Dynarray.mem 11 a);
  (try ignore (Dynarray.get a 6) with Invalid_argument message -> print_endline message);
  (try Dynarray.iter (fun _ -> Dynarray.remove_last a) a with Invalid_argument _ -> print_endline "changed");
  let%strict counter = Atomic.make 1 in
  print_int (Atomic.fetch_and_add counter 2);
  if Atomic.compare_and_set counter 3 7 then Atomic.incr counter;
  Pair.iter print_int print_endline (Pair.swap ("!", Atomic.get counter))
let () = Dynarray.blit ~src:a ~src_pos:0 ~dst:a ~dst_pos:4 ~len:3; show a
