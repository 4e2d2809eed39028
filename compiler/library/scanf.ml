(* Formatted input. No format is parsed at run time. The compiler turns [" %d,%s"] into

     fun input -> _spaces input; let%strict n = _int … input in _text "," input;
                  let%strict s = _string … input in fun k -> k n s

   A reader takes the most characters that it may read, and looks at most one ahead. *)

exception Scan_failure of string

type _input = {
  _read : unit -> int;
  (* The next byte, -1 at the end, or -2 when it has not been read. *)
  mutable _next : int;
  mutable _count : int;
  mutable _lines : int;
}

type ('k, 'r) _scanner = Scan_literal of (_input -> 'k -> 'r) * string

let _peek input =
  if input._next = -2 then input._next <- input._read ();
  input._next

module Scanning = struct
  type in_channel = _input
  type scanbuf = in_channel

  let _of_reader _read = { _read; _next = -2; _count = 0; _lines = 0 }
  let%strict stdin = _of_reader (fun () -> _read_byte stdin)
  let stdib = stdin
  let from_channel (_ : Stdlib.in_channel) = stdin
  let from_function next = _of_reader (fun () -> try int_of_char (next ()) with End_of_file -> -1)

  let from_string s =
    let%strict s = s and at = ref 0 in
    _of_reader (fun () -> if !at = _string_length s then -1 else (incr at; int_of_char (_string_get s (!at - 1))))

  let end_of_input input = let%strict input = input in _peek input < 0
  let beginning_of_input input = input._count = 0
  let close_in (_ : in_channel) = ()
end

let _fail input cause =
  let%strict message = "scanf: bad input at char number " ^ string_of_int input._count ^ ": " ^ cause in
  raise (Scan_failure message)

let _advance input =
  if input._next = 10 then input._lines <- input._lines + 1;
  input._count <- input._count + 1;
  input._next <- -2

let _lookahead input : char = if _peek input < 0 then raise End_of_file else _magic input._next
let _character input = let%strict c = _lookahead input in _advance input; c
let _quoted c = "'" ^ Char.escaped c ^ "'"
let _is_space = function ' ' | '\t' | '\n' | '\r' -> true | _ -> false
let _sees input wanted = _peek input >= 0 && wanted (_magic input._next : char)
let rec _spaces input = if _sees input _is_space then (_advance input; _spaces input)
let _end input = if _peek input >= 0 then _fail input "end of input not found"

let _expect input c =
  let%strict c = c in
  if c = '\n' && _lookahead input = '\r' then _advance input;
  if _lookahead input = c then _advance input
  else _fail input ("looking for " ^ _quoted c ^ ", found " ^ _quoted (_lookahead input))

let _text text input = String.iter (fun c -> if c = ' ' then _spaces input else _expect input c) text

(* Tokens *)

type _token = { _from : _input; _taken : Buffer.t; _width : int }

let _start width input = let%strict _taken = Buffer.create 16 in { _from = input; _taken; _width = width }

let _take token wanted =
  Buffer.length token._taken < token._width
  && _sees token._from wanted
  && (Buffer.add_char token._taken (_character token._from); true)

let _take_all token wanted = while _take token wanted do () done
let _take_sign token = ignore (_take token (fun c -> c = '+' || c = '-'))
let _digit = function '0' .. '9' as c -> int_of_char c - 48 | 'a' .. 'f' as c -> int_of_char c - 87 | 'A' .. 'F' as c -> int_of_char c - 55 | _ -> 99
let _take_digits token base = _take_all token (fun c -> _digit c < base || c = '_')

let _take_number token base =
  if not (_take token (fun c -> _digit c < base)) then
    _fail token._from
      ("character " ^ _quoted (_lookahead token._from) ^ " is not a "
      ^ match base with 10 -> "decimal digit" | 16 -> "valid hexadecimal digit" | 8 -> "valid octal digit" | _ -> "valid binary digit");
  _take_digits token base

let _converted convert prefix token =
  let%strict text = prefix ^ Buffer.contents token._taken in
  try convert text with Failure cause -> _fail token._from cause

let _integer convert letter width input =
  let%strict token = _start width input in
  match letter with
  | 'x' | 'X' -> _take_number token 16; _converted convert "0x" token
  | 'o' -> _take_number token 8; _converted convert "0o" token
  | 'u' -> _take_number token 10; _converted convert "0u" token
  | _ ->
      _take_sign token;
      if letter <> 'i' || not (_take token (fun c -> c = '0')) then _take_number token 10
      else if _take token (fun c -> c = 'x' || c = 'X') then _take_number token 16
      else if _take token (fun c -> c = 'o') then _take_number token 8
      else if _take token (fun c -> c = 'b') then _take_number token 2
      else _take_digits token 10;
      _converted convert "" token

let _float width input =
  let%strict token = _start width input in
  ignore (_lookahead input);
  _take_sign token;
  _take_digits token 10;
  if _take token (fun c -> c = '.') then _take_digits token 10;
  if _take token (fun c -> c = 'e' || c = 'E') then (_take_sign token; _take_number token 10);
  _converted float_of_string "" token

(* [stop] is the character of a scanning indication, which is read too, or else empty. *)
let _run wanted stop width input =
  let%strict token = _start width input in
  let is_stop c = stop <> "" && c = _string_get stop 0 in
  _take_all token (fun c -> wanted c && not (is_stop c));
  if _sees input is_stop then _advance input;
  Buffer.contents token._taken

let _string stop width input = _run (fun c -> stop <> "" || not (_is_space c)) stop width input

(* [members] has a 1 at the code of each character of the set. *)
let _set members stop width input = _run (fun c -> _string_get members (int_of_char c) = '1') stop width input

let _boolean input =
  match _lookahead input with
  | 't' -> _text "true" input; true
  | 'f' -> _text "false" input; false
  | c -> _fail input ("the character " ^ _quoted c ^ " cannot start a boolean")

let _escaped input =
  let number base count first =
    let%strict value = ref first in
    for _ = 1 to count do
      let%strict digit = _digit (_character input) in
      value := if digit < base then (!value * base) + digit else 256
    done;
    if !value > 255 then _fail input "bad character encoding" else char_of_int !value
  in
  match _character input with
  | '\\' -> (
      match _character input with
      | 'n' -> '\n'
      | 't' -> '\t'
      | 'b' -> '\b'
      | 'r' -> '\r'
      | 'x' -> number 16 2 0
      | '0' .. '9' as c -> number 10 2 (_digit c)
      | ('\\' | '\'' | '"' | ' ') as c -> c
      | c -> _fail input ("illegal escape character " ^ _quoted c))
  | c -> c

let _character_literal input =
  _expect input '\'';
  let%strict c = _escaped input in
  _expect input '\'';
  c

let _string_literal input =
  let%strict taken = Buffer.create 16 in
  _expect input '"';
  while _lookahead input <> '"' do Buffer.add_char taken (_escaped input) done;
  _advance input;
  Buffer.contents taken

let _characters_read input = input._count
let _lines_read input = input._lines

let bscanf input (Scan_literal (run, _)) k = let%strict input = input in run input k
let sscanf s format k = bscanf (Scanning.from_string s) format k
let scanf format k = bscanf Scanning.stdin format k
let fscanf channel format k = bscanf (Scanning.from_channel channel) format k

let kscanf input failed (Scan_literal (run, _)) k =
  let%strict input = input in
  match run input with
  | finish -> finish k
  | exception ((Scan_failure _ | Failure _ | End_of_file) as cause) -> failed input cause

let ksscanf s failed format k = kscanf (Scanning.from_string s) failed format k

let bscanf_opt input (Scan_literal (run, _)) k =
  let%strict input = input in
  match run input with finish -> Some (finish k) | exception (Scan_failure _ | Failure _ | End_of_file) -> None

let sscanf_opt s format k = bscanf_opt (Scanning.from_string s) format k
let scanf_opt format k = bscanf_opt Scanning.stdin format k
let unescaped s = sscanf ("\"" ^ s ^ "\"") "%S%!" (fun s -> s)
