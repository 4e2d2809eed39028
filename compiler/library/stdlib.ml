(* What every program sees without naming a module.

   The whole library runs by value, by name and by need. By name an argument is evaluated again at
   each use, and so is a constructor's field. So a function binds with [let%strict] whatever it uses
   twice, mutates or counts with, and leaves the elements of lists alone, which may be infinite.

   Names that start with an underscore are private to the library. *)

type 'a ref = { mutable contents : 'a }
type ('a, 'b) result = Ok of 'a | Error of 'b

external _magic : 'a -> 'b = "%identity"
external _by_strategy : 'a -> 'a -> 'a = "%by_strategy"
external _force : 'a lazy_t -> 'a = "%force"

(* Exceptions *)

exception Exit
exception Sys_blocked_io

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external _reraise : exn -> 'a = "%reraise"
external failwith : string -> 'a = "%failwith"
external invalid_arg : string -> 'a = "%invalid_arg"

(* Functions, pairs and booleans *)

external ignore : 'a -> unit = "%ignore"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( & ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( or ) : bool -> bool -> bool = "%sequor"

let fst (a, _) = a
let snd (_, b) = b

(* Comparison *)

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%not_equal"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%same"
external ( != ) : 'a -> 'a -> bool = "%not_same"

let min a b = let%strict a = a and b = b in if a <= b then a else b
let max a b = let%strict a = a and b = b in if a >= b then a else b

(* Integers *)

external ( + ) : int -> int -> int = "%int_add"
external ( - ) : int -> int -> int = "%int_sub"
external ( * ) : int -> int -> int = "%int_mul"
external ( / ) : int -> int -> int = "%int_div"
external ( mod ) : int -> int -> int = "%mod"
external ( ~- ) : int -> int = "%int_neg"
external ( ~+ ) : int -> int = "%identity"
external ( land ) : int -> int -> int = "%and"
external ( lor ) : int -> int -> int = "%or"
external ( lxor ) : int -> int -> int = "%xor"
external ( lsl ) : int -> int -> int = "%int_lsl"
external ( lsr ) : int -> int -> int = "%int_lsr"
external ( asr ) : int -> int -> int = "%int_asr"

(* The arithmetic that does not depend on the user's file. *)
external _exact_add : int -> int -> int = "%+"
external _exact_sub : int -> int -> int = "%-"
external _exact_mul : int -> int -> int = "%*"
external _exact_div : int -> int -> int = "%/"
external _exact_lsl : int -> int -> int = "%shift_left"
external _exact_asr : int -> int -> int = "%shift_right"
external _truncate : int -> int -> int = "%truncate"
external _wrap_add : int -> int -> int = "%wrap_add"
external _wrap_mul : int -> int -> int = "%wrap_mul"
external _wrap_lsr : int -> int -> int = "%wrap_lsr"

let max_int = 4611686018427387903
let min_int = -4611686018427387904
let succ n = n + 1
let pred n = n - 1
let abs n = let%strict n = n in if n < 0 then -n else n
let lnot n = n lxor -1

(* Whether the user's file has unbounded integers. *)
let _unbounded () = 4611686018427387903 + 1 > 0

(* An unbounded integer as one of the user's. *)
let _to_int n = if _unbounded () then n else _truncate n 63

(* Whether [count] items from [start] lie outside a sequence of this length. *)
let _outside start count length = start < 0 || count < 0 || start > length - count

(* Floats *)

external ( +. ) : float -> float -> float = "%float_add"
external ( -. ) : float -> float -> float = "%float_sub"
external ( *. ) : float -> float -> float = "%float_mul"
external ( /. ) : float -> float -> float = "%float_div"
external ( ** ) : float -> float -> float = "%float_pow"
external ( ~-. ) : float -> float = "%float_neg"
external ( ~+. ) : float -> float = "%identity"
external abs_float : float -> float = "%float_abs"
external mod_float : float -> float -> float = "%float_rem"
external sqrt : float -> float = "%float_sqrt"
external floor : float -> float = "%float_floor"
external ceil : float -> float = "%float_ceil"
external exp : float -> float = "%float_exp"
external expm1 : float -> float = "%float_expm1"
external log : float -> float = "%float_log"
external log1p : float -> float = "%float_log1p"
external log10 : float -> float = "%float_log10"
external sin : float -> float = "%float_sin"
external cos : float -> float = "%float_cos"
external tan : float -> float = "%float_tan"
external asin : float -> float = "%float_asin"
external acos : float -> float = "%float_acos"
external atan : float -> float = "%float_atan"
external atan2 : float -> float -> float = "%float_atan2"
external hypot : float -> float -> float = "%float_hypot"
external sinh : float -> float = "%float_sinh"
external cosh : float -> float = "%float_cosh"
external tanh : float -> float = "%float_tanh"
external float : int -> float = "%float_of_int"
external float_of_int : int -> float = "%float_of_int"
external _int_of_float : float -> int = "%int_of_float"
external _bits_of_float : float -> int = "%bits_of_float"
external _float_of_bits : int -> float = "%float_of_bits"

let int_of_float x = _to_int (_int_of_float x)
let truncate x = int_of_float x
let infinity = 1e999
let neg_infinity = -1e999
let nan = _float_of_bits (_exact_lsl 0xfff 51)
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let classify_float x =
  let%strict x = abs_float x in
  if x <> x then FP_nan
  else if x = infinity then FP_infinite
  else if x >= min_float then FP_normal
  else if x = 0.0 then FP_zero
  else FP_subnormal

let _sign_bit x = _bits_of_float x < 0
let copysign x y = if _sign_bit y then -.abs_float x else abs_float x
let _whole_part x = let%strict x = x in if x < 0.0 then ceil x else floor x

let modf x =
  let%strict x = x in
  let%strict whole = _whole_part x in
  (copysign (if whole = x then 0.0 else x -. whole) x, whole)

(* For [n] from -1022 to 1023. *)
let _power_of_two n = _float_of_bits (_exact_lsl (n + 1023) 52)

let rec frexp x =
  let%strict x = x in
  match classify_float x with
  | FP_zero | FP_infinite | FP_nan -> (x, 0)
  | FP_subnormal ->
      let fraction, exponent = frexp (x *. _power_of_two 54) in
      (fraction, exponent - 54)
  | FP_normal ->
      let%strict bits = _bits_of_float x in
      let%strict exponent = (_exact_asr bits 52 land 0x7ff) - 1022 in
      (_float_of_bits (_exact_sub bits (_exact_lsl exponent 52)), exponent)

(* Two factors reach every exponent, and only the second rounds. *)
let ldexp x n =
  let%strict n = n in
  let fraction, exponent = frexp x in
  let%strict e = if n > 4000 then 4000 else if n < -4000 then -4000 else n + exponent in
  let%strict e = if e > 1100 then 1100 else if e < -1100 then -1100 else e in
  fraction *. _power_of_two (e / 2) *. _power_of_two (e - (e / 2))

let asinh x =
  let%strict x = x in
  let%strict a = abs_float x in
  let%strict size =
    if a > 1e9 then log a +. log 2.0 else log1p (a +. (a *. a /. (1.0 +. sqrt (1.0 +. (a *. a)))))
  in
  copysign size x

let acosh x =
  let%strict x = x in
  let%strict t = x -. 1.0 in
  if x > 1e9 then log x +. log 2.0 else if t < 0.0 then nan else log1p (t +. sqrt ((2.0 *. t) +. (t *. t)))

let atanh x =
  let%strict x = x in
  let%strict a = abs_float x in
  copysign (0.5 *. log1p (2.0 *. a /. (1.0 -. a))) x

(* References and lists *)

external ref : 'a -> 'a ref = "%ref"
external ( ! ) : 'a ref -> 'a = "%deref"
external ( := ) : 'a ref -> 'a -> unit = "%assign"

let incr r = let%strict r = r in r := !r + 1
let decr r = let%strict r = r in r := !r - 1
let rec ( @ ) front back = match front with [] -> back | x :: rest -> x :: (rest @ back)

(* Characters and strings *)

external ( ^ ) : string -> string -> string = "%string_concat"
external int_of_char : char -> int = "%identity"
external _string_length : string -> int = "%string_length"
external _string_get : string -> int -> char = "%string_get"
external _string_sub : string -> int -> int -> string = "%string_sub"
external _format_int : int -> int -> string = "%format_int"
external _format_float : float -> char -> int -> string = "%format_float"
external _parse_int : string -> int option = "%parse_int"
external float_of_string_opt : string -> float option = "%parse_float"

let char_of_int n : char =
  let%strict n = n in
  if n < 0 || n > 255 then invalid_arg "char_of_int" else _magic n

let string_of_int n = _format_int n 10
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None
let bool_of_string s = match bool_of_string_opt s with Some b -> b | None -> invalid_arg "bool_of_string"

(* The integer of so many bits that [s] spells. With a base prefix it may fill the sign bit too. *)
let _parse_fixed bits s =
  let%strict s = s in
  match _parse_int s with
  | None -> None
  | Some n ->
      let%strict wrapped = _truncate n bits in
      let prefix = if _string_get s 0 < '0' then 2 else 1 in
      if wrapped = n || (_string_get s prefix > '9' && _string_get s prefix <> '_'
                         && _exact_asr (if n < 0 then _exact_sub 0 n else n) bits = 0)
      then Some wrapped
      else None

let int_of_string_opt s = if _unbounded () then _parse_int s else _parse_fixed 63 s
let int_of_string s = match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"
let float_of_string s = match float_of_string_opt s with Some x -> x | None -> failwith "float_of_string"

let string_of_float x =
  let%strict text = _format_float x 'g' 12 in
  let rec is_integer i =
    let%strict i = i in
    i = _string_length text
    || match _string_get text i with '0' .. '9' | '-' -> is_integer (i + 1) | _ -> false
  in
  if is_integer 0 then text ^ "." else text

(* Streams. A channel is its stream's number. The machine delivers output in good time by itself,
   so a line's end need not flush. *)

type in_channel
type out_channel

let stdin : in_channel = _magic 0
let stdout : out_channel = _magic 1
let stderr : out_channel = _magic 2

external output_char : out_channel -> char -> unit = "%write_byte"
external output_byte : out_channel -> int -> unit = "%write_byte"
external output_string : out_channel -> string -> unit = "%write_string"
external output_bytes : out_channel -> bytes -> unit = "%write_string"
external flush : out_channel -> unit = "%flush"
external _read_byte : in_channel -> int = "%read_byte"
external _read_until : int -> int -> string = "%read_until"
external _blit_string : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"

let _output_part name channel s start count =
  let%strict s = s and start = start and count = count in
  if _outside start count (_string_length s) then invalid_arg name
  else output_string channel (_string_sub s start count)

let output_substring channel s start count = _output_part "output_substring" channel s start count
let output channel (b : bytes) start count = _output_part "output" channel (_magic b) start count
let output_binary_int channel n = for i = 3 downto 0 do output_byte channel (n asr (8 * i)) done
let flush_all () = flush stdout; flush stderr
let close_out channel = flush channel
let close_out_noerr channel = flush channel
let close_in (_ : in_channel) = ()
let close_in_noerr (_ : in_channel) = ()
let set_binary_mode_in (_ : in_channel) (_ : bool) = ()
let set_binary_mode_out (_ : out_channel) (_ : bool) = ()
let print_char c = output_char (_magic 1) c
let print_string s = output_string (_magic 1) s
let print_bytes b = output_bytes (_magic 1) b
let print_int n = print_string (string_of_int n)
let print_float x = print_string (string_of_float x)
let print_endline s = print_string s; print_char '\n'
let print_newline () = print_char '\n'
let prerr_char c = output_char (_magic 2) c
let prerr_string s = output_string (_magic 2) s
let prerr_bytes b = output_bytes (_magic 2) b
let prerr_int n = prerr_string (string_of_int n)
let prerr_float x = prerr_string (string_of_float x)
let prerr_endline s = prerr_string s; prerr_char '\n'
let prerr_newline () = prerr_char '\n'

let input_byte channel =
  let%strict byte = _read_byte channel in
  if byte < 0 then raise End_of_file else byte

let input_char channel : char = _magic (input_byte channel)

let input_binary_int channel =
  let%strict n = ref 0 in
  for _ = 1 to 4 do n := (!n lsl 8) lor input_byte channel done;
  _truncate !n 32

let input_line (_ : in_channel) =
  let%strict line = _read_until 10 max_int in
  let%strict last = _string_length line - 1 in
  if last < 0 then raise End_of_file
  else if _string_get line last = '\n' then _string_sub line 0 last
  else line

(* Stops at a line's end, so that it never waits for more than a user has typed. *)
let input (_ : in_channel) (b : bytes) start count =
  let%strict b = b and start = start and count = count in
  if _outside start count (_string_length (_magic b)) then invalid_arg "input";
  let%strict s = _read_until 10 count in
  _blit_string s 0 b start (_string_length s);
  _string_length s

let really_input_string (_ : in_channel) count =
  let%strict count = count in
  if count < 0 then invalid_arg "Bytes.create";
  let%strict s = _read_until (-1) count in
  if _string_length s < count then raise End_of_file else s

let really_input channel (b : bytes) start count =
  let%strict b = b and start = start and count = count in
  if _outside start count (_string_length (_magic b)) then invalid_arg "really_input";
  _blit_string (really_input_string channel count) 0 b start count

let read_line () = input_line (_magic 0)
let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())

(* Ending. The compiler calls [_run_at_exit] at the end of a program that uses [at_exit]. *)

external _exit : int -> 'a = "%exit"

let%strict _at_exit : (unit -> unit) list ref = ref []
let at_exit f = let%strict earlier = !_at_exit in _at_exit := f :: earlier
let rec _run_at_exit () = match !_at_exit with [] -> () | f :: earlier -> _at_exit := earlier; f (); _run_at_exit ()
let exit code = let%strict code = code in _run_at_exit (); _exit code

(* The cells through which recursive modules reach each other. *)

exception Undefined_recursive_module of (string * int * int)

let _new_cell (file, line, column, _) = ref (Error (file, line, column))
let _fill_cell cell value = cell := Ok value
let _read_cell cell = match !cell with Ok value -> value | Error place -> raise (Undefined_recursive_module place)
let _call_cell cell x = _read_cell cell x

(* Comparison on the lazy machines, where a field must be evaluated before a primitive can see it.
   It evaluates no more than it needs to find a difference. *)

external _kind_of : 'a -> int = "%kind_of"
external _hash : 'a -> int = "%hash"
external _is_forced : 'a -> bool = "%is_forced"
external _tag_of : 'a -> int = "%tag_of"
external _size_of : 'a -> int = "%size_of"
external _field_at : 'a -> int -> 'a option = "%field_at"
external _array_length : 'a -> int = "%array_length"
external _array_get : 'a -> int -> 'a = "%array_get"

(* At this type the comparison is the primitive, which orders any values that need no descent. *)
external _compare_flat : string -> string -> int = "%compare"

let _field block i = match _field_at block i with Some field -> field | None -> block

(* -1, 0 or 1; or 2, where a NaN decides and the order is not [total]. *)
let rec _lazy_order total (a : unit) (b : unit) =
  let%strict total = total and a = a and b = b in
  let%strict kind = _kind_of a in
  if kind <> _kind_of b then _compare_flat (_magic a) (_magic b)
  else if total && a == b then 0
  else
    match kind with
    | 1 when (not total) && ((_magic a : float) <> _magic a || (_magic b : float) <> _magic b) -> 2
    | 3 when _tag_of a <> _tag_of b -> compare (_tag_of a) (_tag_of b)
    | 3 -> _lazy_order_parts total _field a (_size_of a) b (_size_of b)
    | 4 -> _lazy_order_parts total _array_get a (_array_length a) b (_array_length b)
    | 5 -> invalid_arg "compare: functional value"
    | 6 when _is_forced a && _is_forced b -> _lazy_order total (_force (_magic a)) (_force (_magic b))
    | _ -> _compare_flat (_magic a) (_magic b)

and _lazy_order_parts total part a (size : int) b other_size =
  let%strict size = size and other_size = other_size in
  let rec from i =
    let%strict i = i in
    if i = size - 1 then _lazy_order total (part a i) (part b i)
    else
      let%strict order = _lazy_order total (part a i) (part b i) in
      if order <> 0 then order else from (i + 1)
  in
  if size <> other_size then compare size other_size else if size = 0 then 0 else from 0

let _lazy_compare (a : 'a) (b : 'a) = _lazy_order true (_magic a) (_magic b)
let _lazy_partial (a : 'a) (b : 'a) = _lazy_order false (_magic a) (_magic b)
let _lazy_equal a b = _lazy_partial a b = 0
let _lazy_not_equal a b = _lazy_partial a b <> 0
let _lazy_less a b = _lazy_partial a b < 0
let _lazy_less_equal a b = _lazy_partial a b <= 0
let _lazy_greater a b = _lazy_partial a b = 1
let _lazy_greater_equal a b = match _lazy_partial a b with 0 | 1 -> true | _ -> false

(* An exception without arguments is made anew at each mention, yet is one value to [==]. *)
let _same_exception (a : exn) (b : exn) =
  let%strict a : unit ref = _magic a and b = _magic b in
  a == b || (_size_of a = 1 && a = b)

let _other_exception a b = not (_same_exception a b)

(* Formats. The compiler turns a literal into a function that takes a continuation and then the
   format's arguments, and passes on the pieces of the output; see printf.ml. *)

type ('b, 'c) _pieces =
  | Pieces_end
  | Piece_text of string * ('b, 'c) _pieces
  | Piece_call of ('b -> 'c) * ('b, 'c) _pieces
  | Piece_flush of ('b, 'c) _pieces

type ('a, 'b, 'c, 'd) _format = Format_literal of ((('b, 'c) _pieces -> 'd) -> 'a) * string
type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'd) _format
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4
type ('a, 'b, 'c, 'd, 'e, 'f) format6 = ('a, 'b, 'c, 'f) format4

let string_of_format (Format_literal (_, text) : _ format4) = text

external format_of_string : ('a, 'b, 'c, 'd) format4 -> ('a, 'b, 'c, 'd) format4 = "%identity"

let ( ^^ ) (Format_literal (first, a) : _ format4) (Format_literal (second, b) : _ format4) : _ format4 =
  let rec append front back =
    match front with
    | Pieces_end -> back
    | Piece_text (text, rest) -> Piece_text (text, append rest back)
    | Piece_call (print, rest) -> Piece_call (print, append rest back)
    | Piece_flush rest -> Piece_flush (append rest back)
  in
  Format_literal ((fun k -> first (fun front -> second (fun back -> k (append front back)))), a ^ "%," ^ b)
