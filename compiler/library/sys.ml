(* The program's surroundings. An image reaches only its arguments and its streams, so it finds no
   environment variable, its clock stands still, and its streams are as on Unix on every host. *)

type backend_type = Native | Bytecode | Other of string

exception Break

external _arguments : unit -> string array = "%arguments"

let%strict argv = _arguments ()
let%strict interactive = ref false
let executable_name = if Array.length argv > 0 then Array.get argv 0 else ""
let getenv (_ : string) : string = raise Not_found
let getenv_opt (_ : string) : string option = None
let time () = 0.0
let backend_type = Bytecode
let os_type = "Unix"
let ocaml_version = "5.3.0"
let unix = true
let win32 = false
let cygwin = false
let word_size = 64
let int_size = 63
let big_endian = false
let max_array_length = 18014398509481983
let max_floatarray_length = max_array_length
let max_string_length = 144115188075855863
let opaque_identity x = x
