(* Command lines of options and anonymous arguments. *)

type spec =
  | Unit of (unit -> unit)
  | Bool of (bool -> unit)
  | Set of bool ref
  | Clear of bool ref
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list
  | Symbol of string list * (string -> unit)
  | Rest of (string -> unit)
  | Rest_all of (string list -> unit)

type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit

exception Help of string
exception Bad of string

let%strict current = ref 0
let _has key options = List.exists (fun (k, _, _) -> (k : string) = key) options
let _choices = function Symbol (names, _) -> " {" ^ String.concat "|" names ^ "}" | _ -> ""

let _with_help options =
  let help key = if _has key options then [] else [ (key, Unit (fun () -> raise (Help "")), " Display this list of options") ] in
  options @ help "-help" @ help "--help"

let usage_string options message =
  let line (key, spec, doc) =
    let%strict doc = doc in
    match _choices spec with
    | _ when doc = "" -> ""
    | "" -> "  " ^ key ^ " " ^ doc ^ "\n"
    | choices -> "  " ^ key ^ choices ^ doc ^ "\n"
  in
  String.concat "" (message :: "\n" :: List.map line (_with_help options))

let usage options message = prerr_string (usage_string options message)

(* The text before the first [separator], and the text after it if there is one. *)
let _cut separator s =
  match String.index_opt s separator with
  | Some i -> (String.sub s 0 i, Some (String.sub s (i + 1) (String.length s - i - 1)))
  | None -> (s, None)

let align ?(limit = max_int) options =
  let parts doc = _cut (if String.contains doc '\t' then '\t' else ' ') doc in
  let width = function key, Symbol _, _ -> String.length key | key, _, doc -> String.length (key ^ fst (parts doc)) in
  let%strict options = _with_help options in
  let%strict column = min limit (List.fold_left (fun widest option -> max widest (width option)) 0 options) in
  let aligned ((key, spec, doc) as option) =
    let%strict doc = doc in
    match (spec, parts doc) with
    | _ when doc = "" -> option
    | Symbol _, _ -> (key, spec, "\n" ^ String.make (column + 4) ' ' ^ String.trim doc)
    | _, (argument, Some text) -> (key, spec, argument ^ String.make (max 0 (column - width option) + 1) ' ' ^ String.trim text)
    | _, (_, None) -> option
  in
  List.map aligned options

let parse_argv ?(current = current) argv options anonymous message =
  let%strict current = current and argv = argv in
  let%strict program = if !current < Array.length argv then argv.(!current) else "(?)" in
  let remains () = !current + 1 < Array.length argv in
  let next () = incr current; argv.(!current) in
  let rec rest () = if remains () then let%strict word = next () in let%strict others = rest () in word :: others else [] in
  let wrong text key wanted = raise (Bad ("wrong argument '" ^ text ^ "'; option '" ^ key ^ "' expects " ^ wanted)) in
  (* [attached] is what followed an equals sign in the option's own word. *)
  let rec perform key attached spec =
    let argument () =
      match attached with
      | Some text -> text
      | None -> if remains () then next () else raise (Bad ("option '" ^ key ^ "' needs an argument"))
    in
    let read parse wanted use =
      let%strict text = argument () in
      match parse text with Some x -> use x | None -> wrong text key wanted
    in
    match (spec, attached) with
    | (Unit _ | Set _ | Clear _ | Tuple _ | Rest _ | Rest_all _), Some text -> wrong text key "no argument"
    | Unit f, _ -> f ()
    | Set flag, _ -> flag := true
    | Clear flag, _ -> flag := false
    | Bool f, _ -> read bool_of_string_opt "a boolean" f
    | String f, _ -> read Option.some "" f
    | Set_string r, _ -> r := argument ()
    | Int f, _ -> read int_of_string_opt "an integer" f
    | Set_int r, _ -> read int_of_string_opt "an integer" (fun n -> r := n)
    | Float f, _ -> read float_of_string_opt "a float" f
    | Set_float r, _ -> read float_of_string_opt "a float" (fun x -> r := x)
    | Symbol (names, f), _ -> read (fun text -> List.find_opt (String.equal text) names) ("one of: " ^ String.concat " " names) f
    | Tuple specs, _ -> List.iter (perform key None) specs
    | Rest f, _ -> List.iter f (rest ())
    | Rest_all f, _ -> let%strict words = rest () in f words
  in
  let interpret word =
    let key, attached = if _has word options then (word, None) else _cut '=' word in
    match List.find_opt (fun (k, _, _) -> k = key) (_with_help options) with
    | _ when word = "" || word.[0] <> '-' -> anonymous word
    | Some (_, spec, _) -> perform word attached spec
    | None -> raise (Bad ("unknown option '" ^ word ^ "'"))
  in
  (try while remains () do let%strict word = next () in interpret word done with
  | Bad why -> raise (Bad (program ^ ": " ^ why ^ ".\n" ^ usage_string options message))
  | Help "" -> raise (Help (usage_string options message)));
  incr current

let parse options anonymous message =
  try parse_argv Sys.argv options anonymous message with
  | Bad text -> prerr_string text; exit 2
  | Help text -> print_string text; exit 0
