(* Mutable strings. They are a kind of their own at run time, so the [unsafe_] conversions copy. *)

type t = bytes

external length : bytes -> int = "%string_length"
external get : bytes -> int -> char = "%string_get"
external set : bytes -> int -> char -> unit = "%bytes_set"
external unsafe_get : bytes -> int -> char = "%string_get"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_set"
external make : int -> char -> bytes = "%bytes_make"
external fill : bytes -> int -> int -> char -> unit = "%bytes_fill"
external unsafe_fill : bytes -> int -> int -> char -> unit = "%bytes_fill"
external blit : bytes -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external unsafe_blit : bytes -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external blit_string : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external unsafe_blit_string : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
external sub_string : bytes -> int -> int -> string = "%string_sub"
external _view : bytes -> string = "%identity"

let create n = make n '\000'
let empty = create 0
let init n f = String._init_bytes n f
let of_string s = String.to_bytes s
let to_string b = String.of_bytes b
let unsafe_of_string s = of_string s
let unsafe_to_string b = to_string b
let copy b = of_string (_view b)
let sub b start count = of_string (sub_string b start count)
let concat separator (parts : bytes list) = String._concat_bytes (_view separator) (_magic parts)
let cat a b = concat (create 0) [ a; b ]

let extend b left right =
  let%strict b = b and left = left and right = right in
  let%strict extended = create (length b + left + right) in
  let%strict from = max 0 (-left) and onto = max 0 left in
  let%strict count = min (length b - from) (length extended - onto) in
  if count > 0 then blit b from extended onto count;
  extended

let iter f b = String.iter f (_view b)
let iteri f b = String.iteri f (_view b)
let mapi f b = let%strict b = b in init (length b) (fun i -> f i (get b i))
let map f b = mapi (fun _ c -> f c) b
let fold_left f start b = String.fold_left f start (_view b)
let fold_right f b finish = String.fold_right f (_view b) finish
let exists p b = String.exists p (_view b)
let for_all p b = String.for_all p (_view b)
let index b c = String.index (_view b) c
let index_opt b c = String.index_opt (_view b) c
let index_from b i c = String.index_from (_view b) i c
let index_from_opt b i c = String.index_from_opt (_view b) i c
let rindex b c = String.rindex (_view b) c
let rindex_opt b c = String.rindex_opt (_view b) c
let rindex_from b i c = String.rindex_from (_view b) i c
let rindex_from_opt b i c = String.rindex_from_opt (_view b) i c
let contains b c = String.contains (_view b) c
let contains_from b i c = String.contains_from (_view b) i c
let rcontains_from b i c = String.rcontains_from (_view b) i c
let starts_with ~prefix b = String.starts_with ~prefix:(_view prefix) (_view b)
let ends_with ~suffix b = String.ends_with ~suffix:(_view suffix) (_view b)
let split_on_char c b = List.map of_string (String.split_on_char c (_view b))
let _as_string f b = of_string (f (_view b))
let trim b = _as_string String.trim b
let escaped b = _as_string String.escaped b
let uppercase_ascii b = map Char.uppercase_ascii b
let lowercase_ascii b = map Char.lowercase_ascii b
let capitalize_ascii b = _as_string String.capitalize_ascii b
let uncapitalize_ascii b = _as_string String.uncapitalize_ascii b
let uppercase b = map Char.uppercase b
let lowercase b = map Char.lowercase b
let capitalize b = _as_string String.capitalize b
let uncapitalize b = _as_string String.uncapitalize b

(* Binary integers *)

let get_uint8 b i = String.get_uint8 (_view b) i
let get_int8 b i = String.get_int8 (_view b) i
let get_uint16_le b i = String.get_uint16_le (_view b) i
let get_uint16_be b i = String.get_uint16_be (_view b) i
let get_int16_le b i = String.get_int16_le (_view b) i
let get_int16_be b i = String.get_int16_be (_view b) i
let get_int32_le b i = String.get_int32_le (_view b) i
let get_int32_be b i = String.get_int32_be (_view b) i
let get_int64_le b i = String.get_int64_le (_view b) i
let get_int64_be b i = String.get_int64_be (_view b) i
let get_uint16_ne = get_uint16_le
let get_int16_ne = get_int16_le
let get_int32_ne = get_int32_le
let get_int64_ne = get_int64_le

let _store big_endian size b start (n : int) =
  let%strict b = b and start = start and n = n in
  if _outside start size (length b) then invalid_arg "index out of bounds";
  for i = 0 to size - 1 do
    set b (start + if big_endian then size - 1 - i else i) (Char.unsafe_chr (_exact_asr n (8 * i) land 255))
  done

let set_uint8 b i n = set b i (Char.unsafe_chr n)
let set_int8 b i n = set_uint8 b i n
let set_uint16_le b i n = _store false 2 b i n
let set_uint16_be b i n = _store true 2 b i n
let set_int16_le b i n = _store false 2 b i n
let set_int16_be b i n = _store true 2 b i n
let set_int32_le b i (n : int32) = _store false 4 b i (_magic n)
let set_int32_be b i (n : int32) = _store true 4 b i (_magic n)
let set_int64_le b i (n : int64) = _store false 8 b i (_magic n)
let set_int64_be b i (n : int64) = _store true 8 b i (_magic n)
let set_uint16_ne = set_uint16_le
let set_int16_ne = set_int16_le
let set_int32_ne = set_int32_le
let set_int64_ne = set_int64_le

(* Unicode. An encoder gives the number of bytes written, which is 0 where they would not fit. *)

let get_utf_8_uchar b i = String.get_utf_8_uchar (_view b) i
let get_utf_16be_uchar b i = String.get_utf_16be_uchar (_view b) i
let get_utf_16le_uchar b i = String.get_utf_16le_uchar (_view b) i
let is_valid_utf_8 b = String.is_valid_utf_8 (_view b)
let is_valid_utf_16be b = String.is_valid_utf_16be (_view b)
let is_valid_utf_16le b = String.is_valid_utf_16le (_view b)

let _fits b start size = ignore (get b start); start + size <= length b

let set_utf_8_uchar b start u =
  let%strict b = b and start = start and n = Uchar.to_int u and last = Uchar.utf_8_byte_length u - 1 in
  if _fits b start (last + 1) then (
    set_uint8 b start (if last = 0 then n else (0xff80 asr last) lor (n asr (6 * last)));
    for i = 1 to last do set_uint8 b (start + i) (0x80 lor ((n asr (6 * (last - i))) land 0x3f)) done;
    last + 1)
  else 0

let _set_utf_16 big_endian b start u =
  let%strict b = b and start = start and n = Uchar.to_int u in
  if not (_fits b start (Uchar.utf_16_byte_length u)) then 0
  else if n < 0x10000 then (_store big_endian 2 b start n; 2)
  else (
    _store big_endian 2 b start (0xd800 + ((n - 0x10000) asr 10));
    _store big_endian 2 b (start + 2) (0xdc00 + (n land 0x3ff));
    4)

let set_utf_16be_uchar b start u = _set_utf_16 true b start u
let set_utf_16le_uchar b start u = _set_utf_16 false b start u

(* Sequences and comparison *)

let to_seq b = String.to_seq (_view b)
let to_seqi b = String.to_seqi (_view b)
let of_seq seq = of_string (String.of_seq seq)
let equal a b = String.equal (_view a) (_view b)
let compare a b = String.compare (_view a) (_view b)
