let%strict count = ref 0

let%strict options =
  [ ("-n", Arg.Set_int count, "<n> How many"); ("-s", Arg.Symbol ([ "a"; "b" ], print_endline), " Which");
    ("--", Arg.Rest print_endline, "") ]

let parse options words =
  try Arg.parse_argv ~current:(ref 0) (Array.of_list ("p" :: words)) options print_endline "usage"
  with Arg.Bad text | Arg.Help text -> print_string text

let () = parse options [ "x"; "-n"; "3"; "-s=b"; "--"; "-n" ]; print_int !count; print_newline ()
let () = parse options [ "-n"; "x" ]; parse [] [ "-q" ]; parse (Arg.align options) [ "-help" ]
