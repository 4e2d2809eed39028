let%strict b = Bytes.of_string "abcdef"
let%strict before = Bytes.to_string b
let () = Bytes.set b 0 'X'; Bytes.blit b 0 b 2 3; Bytes.fill b 5 1 '.'; print_bytes b; print_endline before
let () = print_bytes (Bytes.cat (Bytes.sub b 1 2) (Bytes.extend b (-4) 0)); print_newline ()
let () = Bytes.set_int32_be b 1 (-2l); print_int (Bytes.get_uint16_le b 3); print_int (Bytes.get_int8 b 4); print_newline ()
let%strict buffer = Buffer.create 1
let () = for i = 1 to 20 do Buffer.add_char buffer (Char.chr (64 + i)) done
let () = Buffer.add_string buffer (String.make 50 '-'); Buffer.add_substring buffer "hello" 1 3
let () = Buffer.add_utf_8_uchar buffer (Uchar.of_int 0x3bb); print_endline (Buffer.contents buffer)
let () = Buffer.truncate buffer 3; Buffer.add_buffer buffer buffer; print_endline (Buffer.sub buffer 1 5)
let () = Buffer.clear buffer; print_int (Buffer.length buffer); print_newline ()
