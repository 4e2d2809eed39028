let show l = print_endline (String.concat " " (List.map string_of_int l))

let%strict pairs = Hashtbl.of_seq (List.to_seq [ ((1, "a"), 1); ((2, "a"), 2); ((1, "a"), 3) ])
let () = show [ Hashtbl.length pairs; Hashtbl.find pairs (0 + 1, "a") ]

module Digits = Hashtbl.Make (struct
  type t = int

  let equal a b = a mod 10 = b mod 10
  let hash n = -(n mod 10)
end)

let%strict digits = Digits.create 4
let () = List.iter (fun n -> Digits.replace digits n n) [ 1; 12; 21 ]
let () = show (Digits.find digits 2 :: List.sort compare (List.of_seq (Digits.to_seq_keys digits)))
