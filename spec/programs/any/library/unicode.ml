let rec decode get s i =
  if i < String.length s then (
    let%strict found = get s i in
    Printf.printf "%x " (Uchar.to_int (Uchar.utf_decode_uchar found));
    decode get s (i + Uchar.utf_decode_length found))
  else print_newline ()

let encode add =
  let%strict buffer = Buffer.create 1 in
  List.iter (fun n -> add buffer (Uchar.of_int n)) [ 0x41; 0xe9; 0x20ac; 0x1f600 ];
  Buffer.contents buffer

let () =
  decode String.get_utf_8_uchar (encode Buffer.add_utf_8_uchar) 0;
  decode String.get_utf_16be_uchar (encode Buffer.add_utf_16be_uchar) 0;
  decode String.get_utf_16le_uchar (encode Buffer.add_utf_16le_uchar ^ "\x00\xdc\x00") 0;
  decode String.get_utf_8_uchar "\xc0\xe2\x82A\xed\xa0" 0;
  Printf.printf "%b %b %d\n" (String.is_valid_utf_8 "é") (String.is_valid_utf_8 "\xe9")
    (Bytes.set_utf_8_uchar (Bytes.create 1) 0 (Uchar.of_int 0xe9));
  let%strict buffer = Buffer.create 1 in
  Buffer.add_substitute buffer String.uppercase_ascii "$a_1 $(b(c)) ${d}e \\$f\n";
  print_string (Buffer.contents buffer)
