(* Strings that grow at their end, in amortized constant time for each byte. *)

type t = { mutable _bytes : bytes; mutable _length : int }

external _make : int -> char -> bytes = "%bytes_make"
external _capacity : bytes -> int = "%string_length"
external _set : bytes -> int -> char -> unit = "%bytes_set"
external _view : bytes -> string = "%identity"

let create (n : int) =
  let%strict n = n in
  { _bytes = _make (if n < 16 then 16 else if n > 0x100000 then 0x100000 else n) ' '; _length = 0 }

let length b = b._length
let clear b = b._length <- 0
let reset b = let%strict b = b in b._length <- 0; b._bytes <- _make 16 ' '
let contents b = let%strict b = b in _string_sub (_view b._bytes) 0 b._length
let to_bytes b = String.to_bytes (contents b)

let sub b start count =
  let%strict b = b and start = start and count = count in
  if _outside start count b._length then invalid_arg "Buffer.sub" else _string_sub (_view b._bytes) start count

let blit b start target onto count =
  let%strict b = b and start = start and target = target and onto = onto and count = count in
  if _outside start count b._length || _outside onto count (_capacity target) then invalid_arg "Buffer.blit"
  else _blit_string (_view b._bytes) start target onto count

let nth b i =
  let%strict b = b and i = i in
  if i < 0 || i >= b._length then invalid_arg "Buffer.nth" else _string_get (_view b._bytes) i

let truncate b n =
  let%strict b = b and n = n in
  if n < 0 || n > b._length then invalid_arg "Buffer.truncate" else b._length <- n

let _grow b needed =
  let%strict doubled = 2 * _capacity b._bytes in
  let%strict larger = _make (if needed > doubled then needed else doubled) ' ' in
  _blit_string (_view b._bytes) 0 larger 0 b._length;
  b._bytes <- larger

let add_char b c =
  let%strict b = b and c = c in
  let%strict at = b._length in
  if at >= _capacity b._bytes then _grow b 0;
  _set b._bytes at c;
  b._length <- at + 1

let _append b s start count =
  let%strict b = b and count = count in
  let%strict at = b._length in
  let%strict stop = at + count in
  if stop > _capacity b._bytes then _grow b stop;
  _blit_string s start b._bytes at count;
  b._length <- stop

let add_string b s = let%strict s = s in _append b s 0 (_string_length s)

let add_substring b s start count =
  let%strict s = s and start = start and count = count in
  if _outside start count (_string_length s) then invalid_arg "Buffer.add_substring/add_subbytes"
  else _append b s start count

let add_bytes b bytes = add_string b (_view bytes)
let add_subbytes b bytes start count = add_substring b (_view bytes) start count
let add_buffer b other = add_string b (contents other)
let add_channel b channel count = add_string b (really_input_string channel count)
let output_buffer channel b = output_string channel (contents b)
let add_uint8 b (n : int) = add_char b (_magic n)
let add_int8 b n = add_uint8 b n

let _add_stored size store b n =
  let%strict bytes = _make size ' ' in
  store bytes 0 n;
  add_bytes b bytes

let add_uint16_le b n = _add_stored 2 Bytes.set_uint16_le b n
let add_uint16_be b n = _add_stored 2 Bytes.set_uint16_be b n
let add_int16_le b n = add_uint16_le b n
let add_int16_be b n = add_uint16_be b n
let add_int32_le b n = _add_stored 4 Bytes.set_int32_le b n
let add_int32_be b n = _add_stored 4 Bytes.set_int32_be b n
let add_int64_le b n = _add_stored 8 Bytes.set_int64_le b n
let add_int64_be b n = _add_stored 8 Bytes.set_int64_be b n
let add_uint16_ne = add_uint16_le
let add_int16_ne = add_int16_le
let add_int32_ne = add_int32_le
let add_int64_ne = add_int64_le
let _add_encoded encode b u = let%strict bytes = _make 4 ' ' in add_subbytes b bytes 0 (encode bytes 0 u)
let add_utf_8_uchar b u = _add_encoded Bytes.set_utf_8_uchar b u
let add_utf_16be_uchar b u = _add_encoded Bytes.set_utf_16be_uchar b u
let add_utf_16le_uchar b u = _add_encoded Bytes.set_utf_16le_uchar b u

(* Adds [s], with [f name] for each [$name], [$(name)] and [${name}] that no backslash precedes. *)
let add_substitute b f s =
  let%strict b = b and s = s in
  let at i = if i < _string_length s then _string_get s i else ' ' in
  let rec name_end i = match at i with 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> name_end (i + 1) | _ -> i in
  let rec closer opening closing depth i =
    let%strict depth = if at i = opening then depth + 1 else if at i = closing then depth - 1 else depth in
    if depth = 0 then i else if i < _string_length s then closer opening closing depth (i + 1) else raise Not_found
  in
  let rec from i =
    let%strict i = i in
    let replace start stop next = add_string b (f (_string_sub s start (stop - start))); from next in
    let enclosed opening closing = let%strict stop = closer opening closing 0 (i + 1) in replace (i + 2) stop (stop + 1) in
    if i < _string_length s then
      match (at i, at (i + 1)) with
      | '\\', '$' -> add_char b '$'; from (i + 2)
      | '$', '(' -> enclosed '(' ')'
      | '$', '{' -> enclosed '{' '}'
      | '$', _ when name_end (i + 1) > i + 1 -> replace (i + 1) (name_end (i + 1)) (name_end (i + 1))
      | c, _ -> add_char b c; from (i + 1)
  in
  from 0

let add_seq b seq = let%strict b = b in Seq.iter (fun c -> add_char b c) seq
let of_seq seq = let%strict b = create 16 in add_seq b seq; b
let to_seq b = String.to_seq (contents b)
let to_seqi b = String.to_seqi (contents b)
