(* From left to right, and every argument before the call. OCaml leaves this open. *)
let say s = print_string s; s
let curried a = ignore (say "f"); fun b -> a ^ b
let labelled ~first ~second = first ^ second
type r = { one : string; two : string }
let () =
  ignore (curried (say "a") (say "b"));
  ignore (say "c", [say "d"; say "e"], [|say "g"|], say "h" ^ say "i");
  ignore (labelled ~second:(say "j") ~first:(say "k"));
  ignore { two = say "l"; one = say "m" };
  ignore (float_of_string (say "1") > float_of_string (say "2"));
  ignore (say "n" |> curried (say "o"));
  ignore (labelled ~second:(say "p"));
  ignore (( ^ ) (say "q"));
  print_newline ()
