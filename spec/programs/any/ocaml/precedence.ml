let show s = print_string s; print_char '\n'
let () =
  let op name a b = "(" ^ a ^ name ^ b ^ ")" in
  let ( +! ) = op "+" and ( *! ) = op "*" and ( **! ) = op "**" and ( @! ) = op "@" and ( =! ) = op "=" in
  let ( |! ) = op "|" and ( lsl ) = op " lsl " and ( mod ) = op " mod " and ( !! ) s = "!" ^ s and ( ~- ) s = "(-" ^ s ^ ")" in
  show ("a" +! "b" *! "c" +! "d");
  show ("a" **! "b" **! "c" *! "d");
  show ("a" @! "b" @! "c" +! "d" =! "e" |! "f");
  show ("a" mod "b" lsl "c" lsl "d");
  show (- "a" **! !!"b" +! - op "," "c" "d")
let int n = show (string_of_int n)
let () = int (10 - 3 - 2); int (2 * -3); int (1 + if true then 1 else 2 * 10); int (succ 1 - 1); int (-7 / 2); int (-7 mod 2)
let () = int (List.length (1 :: [2] @ 3 :: [])); int (1 + match 2 with 1 -> 0 | n -> n * 2)
let () = if false then show "no"; show "after"
let () = if true then if false then show "inner" else show "dangling"
let () = let a, b = if true then (1, 2) else (3, 4) in int (a + b)
let () = int @@ succ @@ 1 + 1; 3 |> succ |> ( * ) 2 |> int
let () = show (string_of_bool (not true || 1 < 2 && 2 < 3 = true))
let () = begin end; begin show "a"; show "b"; end
let ( let* ) o f = match o with None -> None | Some x -> f x
let ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
let () = match let* a = Some 1 and* b = Some 2 in let* c = Some 3 in Some (a + b + c) with Some n -> int n | None -> ()
