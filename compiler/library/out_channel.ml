(* Standard output and standard error. *)

type t = out_channel

let stdout = stdout
let stderr = stderr
let output_char channel c = output_char channel c
let output_byte channel n = output_byte channel n
let output_string channel s = output_string channel s
let output_bytes channel b = output_bytes channel b
let output channel b start count = output channel b start count
let output_substring channel s start count = output_substring channel s start count
let flush channel = flush channel
let flush_all () = flush_all ()
let close channel = close_out channel
let close_noerr = close_out_noerr
let set_binary_mode = set_binary_mode_out
