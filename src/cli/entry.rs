//! Where the process starts, with glibc. Rust's own start reads the process's memory map, only to
//! word a stack overflow that no input can cause, and that is a tenth of a short run's time.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io::Write;
use std::process::ExitCode;

#[unsafe(no_mangle)]
extern "C" fn main() -> c_int {
    // SAFETY: no other thread runs yet, and the path is a C string.
    unsafe {
        // A closed pipe is an error of the write, and a closed stream is no place for a later file.
        libc::signal(libc::SIGPIPE, libc::SIG_IGN);
        for stream in 0..3 {
            if libc::fcntl(stream, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
    let status = crate::main();
    // Each command has flushed what it wrote, and has reported a failure to.
    let _ = std::io::stdout().flush();
    (0..u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(u8::MAX).into()
}
