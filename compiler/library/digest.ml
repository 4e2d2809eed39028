(* MD5, after Rivest's RFC 1321. A word is an [int] below 2 to the 32. *)

type t = string

let%strict _sines = Array.init 64 (fun i -> truncate (abs_float (sin (float (i + 1))) *. 4294967296.0))
let _turns = "\007\012\017\022\005\009\014\020\004\011\016\023\006\010\015\021"

(* Mixes sixteen words into the four of the state. *)
let _absorb state words =
  let rec step i a b c d =
    let%strict i = i and a = a and b = b and c = c and d = d in
    if i = 64 then Array.iteri (fun j word -> state.(j) <- (state.(j) + word) land 0xffffffff) [| a; b; c; d |]
    else
      let%strict mixed =
        match i asr 4 with
        | 0 -> (d lxor (b land (c lxor d))) + words.(i)
        | 1 -> (c lxor (d land (b lxor c))) + words.(((5 * i) + 1) land 15)
        | 2 -> (b lxor c lxor d) + words.(((3 * i) + 5) land 15)
        | _ -> (c lxor (b lor (d lxor 0xffffffff))) + words.((7 * i) land 15)
      in
      let%strict sum = (a + mixed + _sines.(i)) land 0xffffffff in
      let%strict turn = Char.code _turns.[((i asr 4) * 4) + (i land 3)] in
      step (i + 1) d ((b + ((sum lsl turn) lor (sum asr (32 - turn)))) land 0xffffffff) b c
  in
  step 0 state.(0) state.(1) state.(2) state.(3)

let string s =
  let%strict s = s in
  let%strict length = String.length s in
  let%strict size = (length + 72) land -64 in
  let%strict padded = Bytes.create size and state = [| 0x67452301; 0xefcdab89; 0x98badcfe; 0x10325476 |] in
  Bytes.blit_string s 0 padded 0 length;
  Bytes.set padded length '\128';
  Bytes.set_int64_le padded (size - 8) (Int64.of_int (8 * length));
  for block = 0 to (size / 64) - 1 do
    let%strict words = Array.init 16 (fun i -> String._unsigned false 4 (Bytes._view padded) ((64 * block) + (4 * i))) in
    _absorb state words
  done;
  String.init 16 (fun i -> Char.unsafe_chr ((state.(i asr 2) asr (8 * (i land 3))) land 255))

let bytes b = string (Bytes._view b)

let substring s start count =
  if _outside start count (String.length s) then invalid_arg "Digest.substring" else string (String.sub s start count)

let subbytes b start count = substring (Bytes._view b) start count

let to_hex digest =
  let%strict digest = digest in
  if String.length digest <> 16 then invalid_arg "Digest.to_hex";
  String.init 32 (fun i -> "0123456789abcdef".[(Char.code digest.[i asr 1] asr (4 - (4 * (i land 1)))) land 15])

let from_hex text =
  let%strict text = text in
  let is_digit = function '0' .. '9' | 'a' .. 'f' | 'A' .. 'F' -> true | _ -> false in
  if String.length text <> 32 || not (String.for_all is_digit text) then invalid_arg "Digest.from_hex";
  String.init 16 (fun i -> Char.unsafe_chr (int_of_string ("0x" ^ String.sub text (2 * i) 2)))

let of_hex text = from_hex text
let equal = String.equal
let compare = String.compare
