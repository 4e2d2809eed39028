(* Sequences that reading uses up, as OCaml had them before version 5. *)

type 'a t = {
  (* Gives the element at an index, and is asked once for each. *)
  _produce : int -> 'a option;
  mutable _count : int;
  (* What has been produced and not yet taken, the next first. *)
  mutable _ahead : 'a list;
  mutable _has_ended : bool;
}

exception Failure
exception Error of string

let from produce = { _produce = produce; _count = 0; _ahead = []; _has_ended = false }
let of_list l = let%strict next = Seq.to_dispenser (List.to_seq l) in from (fun _ -> next ())
let of_string s = let%strict s = s in from (fun i -> if i < String.length s then Some s.[i] else None)
let of_bytes b = of_string (Bytes._view b)
let of_channel channel = from (fun _ -> In_channel.input_char channel)
let count stream = stream._count

let rec npeek n stream =
  let%strict n = n and stream = stream in
  let%strict ahead = stream._ahead in
  let%strict known = List.length ahead in
  if known >= n || stream._has_ended then List.take n ahead
  else (
    let%strict index = stream._count + known in
    (match stream._produce index with
    | Some x -> stream._ahead <- ahead @ [ x ]
    | None -> stream._has_ended <- true);
    npeek n stream)

let peek stream = match npeek 1 stream with [] -> None | x :: _ -> Some x

let junk stream =
  let%strict stream = stream in
  if Option.is_some (peek stream) then (
    stream._ahead <- List.tl stream._ahead;
    stream._count <- stream._count + 1)

let next stream = let%strict stream = stream in match peek stream with Some x -> junk stream; x | None -> raise Failure
let empty stream = if Option.is_some (peek stream) then raise Failure

let rec iter (f : 'a -> unit) stream =
  let%strict stream = stream in
  match peek stream with None -> () | Some x -> junk stream; f x; iter f stream
