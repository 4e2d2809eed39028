(* Exceptions as text. No backtrace is kept. *)

let%strict _printers : (exn -> string option) list ref = ref []
let register_printer printer = let%strict earlier = !_printers in _printers := printer :: earlier
let _name (e : exn) : string = _magic (_field e 0)

let _argument (x : exn) =
  let%strict x = x in
  match _kind_of x with
  | 0 -> string_of_int (_magic x)
  | 1 -> string_of_float (_magic x)
  | 2 -> "\"" ^ String.escaped (String.of_bytes (_magic x)) ^ "\""
  | _ -> "_"

let _located file line column width what =
  String.concat ""
    [ "File \""; file; "\", line "; string_of_int line; ", characters "; string_of_int column; "-";
      string_of_int (column + width); ": "; what ]

let to_string_default = function
  | Out_of_memory -> "Out of memory"
  | Stack_overflow -> "Stack overflow"
  | Match_failure (file, line, column) -> _located file line column 5 "Pattern matching failed"
  | Assert_failure (file, line, column) -> _located file line column 6 "Assertion failed"
  | Undefined_recursive_module (file, line, column) -> _located file line column 6 "Undefined recursive module"
  | e when _size_of e = 1 -> _name e
  | e -> _name e ^ "(" ^ String.concat ", " (List.init (_size_of e - 1) (fun i -> _argument (_field e (i + 1)))) ^ ")"

let use_printers e = List.find_map (fun printer -> try printer e with _ -> None) !_printers
let to_string e = let%strict e = e in match use_printers e with Some text -> text | None -> to_string_default e
let exn_slot_name e = _name e
let print f x = try f x with e -> prerr_endline ("Uncaught exception: " ^ to_string e); _reraise e
let catch f x = try print f x with _ -> exit 2
let record_backtrace (_ : bool) = ()
let backtrace_status () = false
let get_backtrace () = ""
let print_backtrace (_ : out_channel) = ()

type raw_backtrace

let get_raw_backtrace () : raw_backtrace = _magic 0
let get_callstack (_ : int) = get_raw_backtrace ()
let raw_backtrace_to_string (_ : raw_backtrace) = ""
let print_raw_backtrace (_ : out_channel) (_ : raw_backtrace) = ()
let raise_with_backtrace e (_ : raw_backtrace) = _reraise e
