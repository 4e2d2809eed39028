(* Immutable strings of bytes. What only reads a string works on bytes too, and [Bytes] uses that. *)

type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_get"
external unsafe_get : string -> int -> char = "%string_get"
external sub : string -> int -> int -> string = "%string_sub"
external cat : string -> string -> string = "%string_concat"
external blit : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external unsafe_blit : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external _make_bytes : int -> char -> bytes = "%bytes_make"
external _view : bytes -> string = "%identity"

(* The old names that write take bytes. *)
external set : bytes -> int -> char -> unit = "%bytes_set"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_set"
external fill : bytes -> int -> int -> char -> unit = "%bytes_fill"
external unsafe_fill : bytes -> int -> int -> char -> unit = "%bytes_fill"

let create n = _make_bytes n '\000'
let copy (s : string) = s
let empty = ""
let of_bytes b = let%strict s = _view b in sub s 0 (length s)

let to_bytes s =
  let%strict s = s in
  let%strict b = create (length s) in
  blit s 0 b 0 (length s);
  b

let make n c = of_bytes (_make_bytes n c)

let _init_bytes n f =
  let%strict n = n in
  let%strict b = create n in
  for i = 0 to n - 1 do set b i (f i) done;
  b

let init n f = of_bytes (_init_bytes n f)

let _concat_bytes separator parts =
  let%strict separator = separator in
  (* Measures on the way down the list, and copies on the way back. *)
  let rec gather start part rest =
    let%strict start = start and part = part in
    let%strict stop = start + length part in
    let%strict all =
      match rest with
      | [] -> create stop
      | next :: rest ->
          let%strict all = gather (stop + length separator) next rest in
          if length separator > 0 then blit separator 0 all stop (length separator);
          all
    in
    blit part 0 all start (length part);
    all
  in
  match parts with [] -> create 0 | first :: rest -> gather 0 first rest

let concat separator parts = of_bytes (_concat_bytes separator parts)

(* Iterators *)

let iteri (f : int -> char -> unit) s = let%strict s = s in for i = 0 to length s - 1 do f i (get s i) done
let iter (f : char -> unit) s = let%strict s = s in for i = 0 to length s - 1 do f (get s i) done
let mapi f s = let%strict s = s in init (length s) (fun i -> f i (get s i))
let map f s = let%strict s = s in init (length s) (fun i -> f (get s i))

let fold_left f start s =
  let%strict s = s in
  let rec from i acc =
    let%strict i = i in
    if i = length s then acc else let%strict c = get s i in let%strict acc = f acc c in from (i + 1) acc
  in
  from 0 start

let fold_right f s finish =
  let%strict s = s in
  let rec from i acc =
    let%strict i = i in
    if i < 0 then acc else let%strict c = get s i in let%strict acc = f c acc in from (i - 1) acc
  in
  from (length s - 1) finish

(* Searching. The two private searches give -1 for nothing. *)

let _forward p s start =
  let%strict s = s in
  let rec from i = let%strict i = i in if i >= length s then -1 else if p (get s i) then i else from (i + 1) in
  from start

let _backward p s start =
  let%strict s = s in
  let rec from i = let%strict i = i in if i < 0 || p (get s i) then i else from (i - 1) in
  from start

let exists p s = _forward p s 0 >= 0
let for_all p s = _forward (fun c -> not (p c)) s 0 < 0

let _index name s start (wanted : char) =
  let%strict s = s and start = start and wanted = wanted in
  if start < 0 || start > length s then invalid_arg name else _forward (fun c -> c = wanted) s start

let _rindex name s start (wanted : char) =
  let%strict s = s and start = start and wanted = wanted in
  if start < -1 || start >= length s then invalid_arg name else _backward (fun c -> c = wanted) s start

let _found = function -1 -> raise Not_found | i -> i
let _optional = function -1 -> None | i -> Some i
let index_from s i c = _found (_index "String.index_from / Bytes.index_from" s i c)
let index_from_opt s i c = _optional (_index "String.index_from_opt / Bytes.index_from_opt" s i c)
let contains_from s i c = _index "String.contains_from / Bytes.contains_from" s i c >= 0
let rindex_from s i c = _found (_rindex "String.rindex_from / Bytes.rindex_from" s i c)
let rindex_from_opt s i c = _optional (_rindex "String.rindex_from_opt / Bytes.rindex_from_opt" s i c)

let rcontains_from s i c =
  let%strict i = i in
  _rindex "String.rcontains_from / Bytes.rcontains_from" s (if i < 0 then -2 else i) c >= 0

let index s c = index_from s 0 c
let index_opt s c = index_from_opt s 0 c
let contains s c = contains_from s 0 c
let rindex s c = let%strict s = s in rindex_from s (length s - 1) c
let rindex_opt s c = let%strict s = s in rindex_from_opt s (length s - 1) c

let _occurs_at part s start =
  let rec from i = let%strict i = i in i = length part || (get part i = get s (start + i) && from (i + 1)) in
  length part <= length s && from 0

let starts_with ~prefix s = let%strict prefix = prefix and s = s in _occurs_at prefix s 0

let ends_with ~suffix s =
  let%strict suffix = suffix and s = s in
  _occurs_at suffix s (length s - length suffix)

(* Transforming *)

let split_on_char (separator : char) s =
  let%strict separator = separator and s = s in
  let rec from i stop parts =
    let%strict i = i and stop = stop in
    if i < 0 then sub s 0 stop :: parts
    else if get s i = separator then let%strict part = sub s (i + 1) (stop - i - 1) in from (i - 1) i (part :: parts)
    else from (i - 1) stop parts
  in
  from (length s - 1) (length s) []

let trim s =
  let%strict s = s in
  let visible = function ' ' | '\012' | '\n' | '\r' | '\t' -> false | _ -> true in
  match _forward visible s 0 with
  | -1 -> ""
  | first -> sub s first (_backward visible s (length s - 1) + 1 - first)

let escaped s =
  let%strict s = s in
  let escape = function '"' -> "\\\"" | '\'' -> "'" | c -> Char.escaped c in
  if for_all (function '"' | '\\' -> false | c -> c >= ' ' && c <= '~') s then s
  else concat "" (fold_right (fun c rest -> escape c :: rest) s [])

let _map_first f s = mapi (fun i c -> if i = 0 then f c else c) s
let uppercase_ascii s = map Char.uppercase_ascii s
let lowercase_ascii s = map Char.lowercase_ascii s
let capitalize_ascii s = _map_first Char.uppercase_ascii s
let uncapitalize_ascii s = _map_first Char.lowercase_ascii s
let uppercase s = map Char.uppercase s
let lowercase s = map Char.lowercase s
let capitalize s = _map_first Char.uppercase s
let uncapitalize s = _map_first Char.lowercase s

(* Binary integers *)

(* The unsigned integer of the [size] bytes from [start]. *)
let _unsigned big_endian size s start =
  let%strict s = s and start = start in
  let%strict n = ref 0 in
  for i = 0 to size - 1 do
    n := _exact_lsl !n 8 lor Char.code (get s (start + if big_endian then i else size - 1 - i))
  done;
  !n

let get_uint8 s i = Char.code (get s i)
let get_int8 s i = _truncate (get_uint8 s i) 8
let get_uint16_le s i = _unsigned false 2 s i
let get_uint16_be s i = _unsigned true 2 s i
let get_int16_le s i = _truncate (get_uint16_le s i) 16
let get_int16_be s i = _truncate (get_uint16_be s i) 16
let get_int32_le s i : int32 = _magic (_truncate (_unsigned false 4 s i) 32)
let get_int32_be s i : int32 = _magic (_truncate (_unsigned true 4 s i) 32)
let get_int64_le s i : int64 = _magic (_truncate (_unsigned false 8 s i) 64)
let get_int64_be s i : int64 = _magic (_truncate (_unsigned true 8 s i) 64)
let get_uint16_ne = get_uint16_le
let get_int16_ne = get_int16_le
let get_int32_ne = get_int32_le
let get_int64_ne = get_int64_le

(* Unicode. An invalid encoding has the length of its longest start that could be valid. *)

let get_utf_8_uchar s start =
  let%strict s = s and start = start in
  (* Reads up to [size] bytes, of which the next must lie from [least] to [most]. *)
  let rec continue size code count least most =
    let%strict count = count in
    if count = size then Uchar.utf_decode size (Uchar.unsafe_of_int code)
    else
      let%strict byte = if start + count < length s then get_uint8 s (start + count) else 0 in
      if byte < least || byte > most then Uchar.utf_decode_invalid count
      else continue size ((code lsl 6) lor (byte land 0x3f)) (count + 1) 0x80 0xbf
  in
  let%strict first = get_uint8 s start in
  let least = match first with 0xe0 -> 0xa0 | 0xf0 -> 0x90 | _ -> 0x80 in
  let most = match first with 0xed -> 0x9f | 0xf4 -> 0x8f | _ -> 0xbf in
  match get s start with
  | '\x00' .. '\x7f' -> continue 1 first 1 least most
  | '\xc2' .. '\xdf' -> continue 2 (first land 0x1f) 1 least most
  | '\xe0' .. '\xef' -> continue 3 (first land 0x0f) 1 least most
  | '\xf0' .. '\xf4' -> continue 4 (first land 0x07) 1 least most
  | _ -> Uchar.utf_decode_invalid 1

let _get_utf_16 big_endian s start =
  let%strict s = s and start = start in
  let%strict left = length s - start in
  if start >= 0 && left = 1 then Uchar.utf_decode_invalid 1
  else
    let%strict high = _unsigned big_endian 2 s start in
    if Uchar.is_valid high then Uchar.utf_decode 2 (Uchar.unsafe_of_int high)
    else if high >= 0xdc00 then Uchar.utf_decode_invalid 2
    else if left < 4 then Uchar.utf_decode_invalid left
    else
      let%strict low = _unsigned big_endian 2 s (start + 2) in
      if low land 0xfc00 <> 0xdc00 then Uchar.utf_decode_invalid 2
      else Uchar.utf_decode 4 (Uchar.unsafe_of_int (0x10000 + ((high land 0x3ff) lsl 10) + (low land 0x3ff)))

let get_utf_16be_uchar s start = _get_utf_16 true s start
let get_utf_16le_uchar s start = _get_utf_16 false s start

let rec _is_valid decode s i =
  let%strict s = s and i = i in
  i >= length s
  ||
  let%strict decoded = decode s i in
  Uchar.utf_decode_is_valid decoded && _is_valid decode s (i + Uchar.utf_decode_length decoded)

let is_valid_utf_8 s = _is_valid get_utf_8_uchar s 0
let is_valid_utf_16be s = _is_valid get_utf_16be_uchar s 0
let is_valid_utf_16le s = _is_valid get_utf_16le_uchar s 0

(* Sequences and comparison *)

let to_seq s = let%strict s = s in Seq.init (length s) (fun i -> get s i)
let to_seqi s = let%strict s = s in Seq.init (length s) (fun i -> (i, get s i))

let of_seq seq = let%strict chars = Array.of_seq seq in init (Array.length chars) (fun i -> Array.get chars i)
let hash (s : string) = _hash s
let seeded_hash seed (s : string) = Hashtbl.seeded_hash seed s
let equal (a : string) b = a = b
let compare (a : string) b = compare a b
