let show l = print_endline (String.concat " " (List.map string_of_int l))
let truths l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()

let () = print_endline (String.concat "|" (String.split_on_char ',' ",a,,bc"))
let () = print_endline (String.trim " \t a b\n" ^ String.trim "  " ^ String.make 2 '!' ^ String.sub "landin" 1 3)
let () = print_endline (String.uppercase_ascii "aZ1" ^ String.capitalize_ascii "word" ^ String.init 3 (fun i -> Char.chr (97 + i)))
let () = print_endline (String.escaped "a\"'\\\n\001\255" ^ Char.escaped '\'' ^ Char.escaped '"')
let () = show [ String.index "banana" 'n'; String.rindex "banana" 'n'; String.index_from "banana" 2 'a'; Char.compare 'a' 'd' ]
let () = show [ String.compare "ab" "b"; String.compare "ab" "a"; String.fold_left (fun n c -> n + Char.code c) 0 "ab" ]
let () = truths [ String.contains "" 'a'; String.starts_with ~prefix:"ba" "banana"; String.ends_with ~suffix:"long" "g" ]
let () = print_endline (String.of_seq (Seq.filter (( <> ) 'a') (String.to_seq "banana")))
