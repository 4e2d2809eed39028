(* Standard input, with options in place of [End_of_file]. *)

type t = in_channel

let stdin = stdin
let _optional read channel = try let%strict item = read channel in Some item with End_of_file -> None
let input_char channel = _optional input_char channel
let input_byte channel = _optional input_byte channel
let input_line channel = _optional input_line channel
let really_input_string channel count = _optional (fun channel -> really_input_string channel count) channel
let input channel b start count = input channel b start count
let input_all (_ : in_channel) = _read_until (-1) max_int
let really_input channel b start count = _optional (fun channel -> really_input channel b start count) channel
let set_binary_mode = set_binary_mode_in
let close_noerr = close_in_noerr
let close channel = close_in channel

let rec fold_lines f acc channel =
  match input_line channel with None -> acc | Some line -> let%strict acc = f acc line in fold_lines f acc channel

let input_lines channel = List.rev (fold_lines (fun lines line -> line :: lines) [] channel)
