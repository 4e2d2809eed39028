let show s = print_string s; print_char ' '
let join ?(sep = ",") ?ending ~left ~right () = left ^ sep ^ right ^ Option.value ending ~default:""
let () =
  show (join ~left:"a" ~right:"b" ());
  show (join ~right:"b" ~sep:"-" ~left:"a" ());
  show (join () ~left:"a" ~right:"b");
  let ending = Some "!" and left = "l" in
  show (join ?ending ~left ~right:"r" ());
  let partial = join ~right:"z" in
  show (partial ~left:"y" ~sep:"+" ())
let minus ~from ~amount:(n : int) = from - n
let () = show (string_of_int (minus 5 3)); show (string_of_int (minus ~amount:1 ~from:9))
let pad ?(width = 3) ?(fill = String.make width '.') s = fill ^ s
let () = List.iter show (List.map pad ["a"; "b"]); "c" |> pad ~width:1 |> show
let rec count ?(total = 0) = function [] -> total | _ :: rest -> count ~total:(total + 1) rest
let apply (f : x:int -> ?y:int -> unit -> int) = f ~y:2 ~x:1 ()
let () = show (string_of_int (count [1; 2; 3] + apply (fun ~x ?(y = 0) () -> 10 * (x + y)))); print_newline ()
let scaled ~by x = by * x
let () = Printf.printf "%d %d\n" ((2 |> scaled) ~by:3) ((scaled @@ 2) ~by:4)
