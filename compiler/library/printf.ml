(* Formatted output. No format is parsed at run time. The compiler turns ["%5d: %s\n"] into

     fun k n s -> k (Piece_text (_pad 5 (_format_int n 10), Piece_text (": ", Piece_text (s, …))))

   so a program holds only the conversions below that it uses. *)

let rec _output channel = function
  | Pieces_end -> ()
  | Piece_text (text, rest) -> output_string channel text; _output channel rest
  | Piece_call (print, rest) -> (print channel : unit); _output channel rest
  | Piece_flush rest -> flush channel; _output channel rest

let rec _add buffer = function
  | Pieces_end -> ()
  | Piece_text (text, rest) -> Buffer.add_string buffer text; _add buffer rest
  | Piece_call (print, rest) -> (print buffer : unit); _add buffer rest
  | Piece_flush rest -> _add buffer rest

let rec _texts = function
  | Pieces_end -> []
  | Piece_text (text, rest) -> text :: _texts rest
  | Piece_call (print, rest) -> print () :: _texts rest
  | Piece_flush rest -> _texts rest

let _string = function
  | Piece_text (text, Pieces_end) -> text
  | Piece_text (a, Piece_text (b, Pieces_end)) -> a ^ b
  | pieces -> String.concat "" (_texts pieces)

let kfprintf k channel (Format_literal (run, _) : _ format4) = run (fun pieces -> _output channel pieces; k channel)
let fprintf channel (Format_literal (run, _) : _ format) = run (fun pieces -> _output channel pieces)
let printf (Format_literal (run, _) : _ format) = run (fun pieces -> _output stdout pieces)
let eprintf (Format_literal (run, _) : _ format) = run (fun pieces -> _output stderr pieces)
let ksprintf k (Format_literal (run, _) : _ format4) = run (fun pieces -> k (_string pieces))
let kprintf = ksprintf
let sprintf (Format_literal (run, _) : _ format) = run _string

let kbprintf k buffer (Format_literal (run, _) : _ format4) =
  run (fun pieces -> let%strict buffer = buffer in _add buffer pieces; k buffer)

let bprintf buffer (Format_literal (run, _) : _ format) = run (fun pieces -> let%strict buffer = buffer in _add buffer pieces)
let ikfprintf k (channel : 'b) (Format_literal (run, _) : (_, 'b, _, _) format4) = run (fun _ -> k channel)
let ifprintf channel format = ikfprintf (fun _ -> ()) channel format
let ikbprintf k (buffer : Buffer.t) (format : (_, _, unit, _) format4) = ikfprintf k buffer format
let ibprintf buffer format = ikbprintf (fun _ -> ()) buffer format

(* Conversions *)

external _of_int32 : int32 -> int = "%identity"
external _of_int64 : int64 -> int = "%identity"
external _of_nativeint : nativeint -> int = "%identity"

let _unsigned bits n = let%strict n = n in if n < 0 then _exact_add n (_exact_lsl 1 bits) else n
let _upper s = String.uppercase_ascii s
let _character c = String.make 1 c
let _character_literal c = "'" ^ Char.escaped c ^ "'"
let _string_literal s = "\"" ^ String.escaped s ^ "\""

let _literal style precision x =
  let%strict text = _format_float x style precision in
  match text with
  | "inf" -> "infinity"
  | "-inf" -> "neg_infinity"
  | "nan" | "-nan" -> "nan"
  | _ -> if String.exists (function '.' | 'e' | 'p' -> true | _ -> false) text then text else text ^ "."

let _float_literal precision x = _literal 'g' precision x
let _hexadecimal_literal precision x = _literal 'a' precision x

let _hexadecimal_float precision x =
  let%strict text = _format_float x 'a' precision in
  match text with "inf" | "-inf" -> text ^ "inity" | _ -> text

(* Flags, width and precision *)

let _filler width s c = let%strict count = width - _string_length s in if count > 0 then String.make count c else ""
let _pad_right width s = let%strict s = s in s ^ _filler (abs width) s ' '

let _pad width s =
  let%strict width = width and s = s in
  if width < 0 then _pad_right width s else _filler width s ' ' ^ s

let _sign_length s = if s = "" then 0 else match _string_get s 0 with '+' | '-' | ' ' -> 1 | _ -> 0
let _insert s at inserted = _string_sub s 0 at ^ inserted ^ _string_sub s at (_string_length s - at)

(* Zeros go after the sign and after [0x]. *)
let _prefix_length s =
  let%strict sign = _sign_length s in
  if _string_length s > sign + 1 && Char.lowercase_ascii (_string_get s (sign + 1)) = 'x' then sign + 2 else sign

let _pad_zeros width s =
  let%strict width = width and s = s in
  if width < 0 then _pad_right width s else _insert s (_prefix_length s) (_filler width s '0')

let _least_digits count s = let%strict s = s in _pad_zeros (abs count + _prefix_length s) s
let _signed sign s = let%strict s = s in if _string_get s 0 = '-' then s else sign ^ s
let _signed_literal sign s = let%strict s = s in if _string_get s 0 > '9' then s else _signed sign s
let _prefixed prefix s = let%strict s = s in if s = "0" then s else prefix ^ s

let rec _grouped s =
  let%strict s = s in
  let%strict cut = _string_length s - 3 in
  if cut <= _sign_length s then s else _grouped (_string_sub s 0 cut) ^ "_" ^ _string_sub s cut 3
