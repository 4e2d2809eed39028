let int n = print_int n; print_char ' '
let () = for i = 1 to 3 do int i done; for i = 3 downto 1 do int i done; for _ = 1 to 0 do int 0 done
let () = for i = max_int - 1 to max_int do int (max_int - i) done; for i = min_int + 1 downto min_int do int (i - min_int) done
let () = for i = (int 7; 1) to (int 8; 2) do for j = i to 2 do int (10 * i + j) done done
let () = try while true do int 5; raise Exit done with Exit -> print_newline ()
