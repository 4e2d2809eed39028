(* Strings, bytes and buffers: run-length coding, splitting and joining, a cipher and a search. *)
let look_and_say text =
  let out = Buffer.create 16 in
  let rec scan start at =
    if at < String.length text && text.[at] = text.[start] then scan start (at + 1)
    else begin
      Buffer.add_char out (Char.chr (Char.code '0' + at - start));
      Buffer.add_char out text.[start];
      if at < String.length text then scan at (at + 1)
    end
  in
  scan 0 1;
  Buffer.contents out

let prose words =
  let syllables = [| "ka"; "lo"; "mi"; "ne"; "stru"; "va"; "qui"; "on" |] in
  let out = Buffer.create 16 and seed = ref 3 in
  for _ = 1 to words do
    seed := !seed * 48271 mod 2147483647;
    for part = 0 to !seed mod 3 do
      Buffer.add_string out syllables.((!seed lsr (4 + (3 * part))) land 7)
    done;
    Buffer.add_char out ' '
  done;
  String.trim (Buffer.contents out)

let reverse word = String.init (String.length word) (fun i -> word.[String.length word - 1 - i])

let encipher key text =
  let out = Bytes.of_string text in
  String.iteri
    (fun i c ->
      match c with
      | 'a' .. 'z' ->
        let shift = Char.code key.[i mod String.length key] in
        Bytes.set out i (Char.chr (Char.code 'a' + ((Char.code c + shift) mod 26)))
      | _ -> ())
    text;
  Bytes.to_string out

let occurrences needle text =
  let count = ref 0 and width = String.length needle in
  for at = 0 to String.length text - width do
    if String.sub text at width = needle then incr count
  done;
  !count

let checksum text =
  let sum = ref 0 in
  String.iter (fun c -> sum := ((!sum * 31) + Char.code c) land 0xffffff) text;
  !sum

let () =
  let text = ref "1" in
  for _ = 1 to 48 do text := look_and_say !text done;
  Printf.printf "%d %d\n" (String.length !text) (checksum !text);
  for round = 1 to 6 do
    let text = prose (20_000 + round) in
    let words = List.map (fun w -> String.capitalize_ascii (reverse w)) (String.split_on_char ' ' text) in
    let index = String.concat ", " (List.sort_uniq String.compare words) in
    Printf.printf "%d %d %d\n" (checksum index) (checksum (encipher "landin" text)) (occurrences "strulo" text)
  done
