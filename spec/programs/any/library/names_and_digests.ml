let () =
  List.iter
    (fun name ->
      Filename.(Printf.printf "%S %S %S %S\n" (dirname name) (basename name) (extension name) (concat name "x")))
    [ ""; "/"; "a"; "/a"; "a//b.c.d/"; "a.b/.c"; "x/y.ml" ];
  print_endline (Filename.quote "it's");
  List.iter (fun s -> print_endline (Digest.to_hex (Digest.string s))) [ ""; String.make 56 'a' ];
  Printf.printf "%b\n" (Digest.from_hex (Digest.to_hex "0123456789abcdef") = "0123456789abcdef")
