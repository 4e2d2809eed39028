#!/usr/bin/env landin
(* Comments (* nest *), and hide "a *) in a string", '"' and {|*)|}. *)
let line s = print_string s; print_char '\n'
let int n = line (string_of_int n)
let float x = line (string_of_float x)
let () = int 1_000; int 0x1F; int 0o17; int 0b101; int (-4611686018427387904); int 0x7fffffffffffffff
let () = float 1.; float 1e3; float 1_0.5e-1; float 0x1.8p1; float (-.2.5); float (- 2.5)
let () = line "a\tb\065\x41\o101\\\"\u{e9}"; line "one \
                                                   line"
let () = line {|raw \n "text"|}; line {id|a |} b|id}
let () = print_char '\''; print_char '"'; print_char '\065'; print_char '\n'
let x' = 1 [@ignored "]"] and _y = 2 [@@also [1; 2]]
[@@@warning "-a"]
;; int (x' + _y)
;; let z = 4 in int z;;
let () = line (Int64.to_string 0xffffffffffffffffL ^ Int32.to_string (-2147483648l))
