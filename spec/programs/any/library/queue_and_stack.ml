let%strict q = Queue.create ()
let%strict other = Queue.of_seq (List.to_seq [ 8; 9 ])
let () = for i = 1 to 4 do Queue.push i q done; print_int (Queue.pop q); Queue.transfer other q
let () = Queue.iter print_int (Queue.copy q); print_int (Queue.length other); print_newline ()
let () = while not (Queue.is_empty q) do print_int (Queue.take q) done; Queue.add 7 q; print_int (Queue.peek q); print_newline ()
let%strict s = Stack.create ()
let () = for i = 1 to 4 do Stack.push i s done; print_int (Stack.pop s); print_int (Stack.top s); print_int (Stack.length s)
let () = Stack.iter print_int s; Stack.clear s; print_endline (try Stack.pop s |> string_of_int with Stack.Empty -> " empty")
