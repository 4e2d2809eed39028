//! Files that are cut, damaged, newer or something else, and writing files.

use crate::{SAMPLE, image};
use landin_format::{FORMAT_VERSION, Image, LoadError, repair_checksum, write_atomically};
use std::fs;
use std::path::PathBuf;

/// The sample without its `#!` line, which no checksum covers.
fn sample() -> Vec<u8> {
    image(&SAMPLE.replace(".shebang", "#")).encode()
}

fn refusal(bytes: &[u8]) -> String {
    Image::decode(bytes).unwrap_err().to_string()
}

/// An empty folder of this name.
fn folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn every_prefix_is_refused_as_cut() {
    let bytes = sample();
    for length in 1..bytes.len() {
        assert!(matches!(Image::decode(&bytes[..length]), Err(LoadError::Cut { .. })), "{length}");
    }
    let bytes = image(SAMPLE).encode();
    assert!((0..bytes.len()).all(|length| Image::decode(&bytes[..length]).is_err()));
}

#[test]
fn every_change_of_one_byte_is_refused() {
    let mut bytes = sample();
    for at in 0..bytes.len() {
        for _ in 0..255 {
            bytes[at] = bytes[at].wrapping_add(1);
            assert!(Image::decode(&bytes).is_err(), "byte {at} as {}", bytes[at]);
        }
        bytes[at] = bytes[at].wrapping_add(1);
    }
    assert!(Image::decode(&bytes).is_ok());
    bytes.push(0);
    assert_eq!(refusal(&bytes), "the image is damaged: other bytes follow its end");
}

#[test]
fn a_change_behind_a_repaired_checksum_is_refused_or_is_another_programs_one_encoding() {
    let mut accepted = 0;
    for at in 0..sample().len() {
        let original = sample();
        for value in [0, 1, 0x7f, 0x80, 0xff, original[at] ^ 1, original[at].wrapping_add(2)] {
            let mut bytes = original.clone();
            bytes[at] = value;
            repair_checksum(&mut bytes);
            if let Ok(image) = Image::decode(&bytes) {
                assert!(image.encode() == bytes, "byte {at} as {value}");
                accepted += 1;
            }
        }
    }
    assert!(accepted > 0);
}

#[test]
fn a_newer_version_is_refused_with_both_versions() {
    let mut bytes = sample();
    bytes[6] = 7;
    let message = refusal(&bytes);
    assert!(
        message.contains("version 7") && message.contains(&format!("version {FORMAT_VERSION}"))
    );
}

#[test]
fn an_unknown_section_is_skipped_only_if_optional() {
    let with_section = |number| {
        let mut bytes = image(".source none\nPushN 1").encode();
        bytes.splice(bytes.len() - 4.., [number, 2, b'h', b'i', 0, 0, 0, 0]);
        repair_checksum(&mut bytes);
        bytes
    };
    assert_eq!(Image::decode(&with_section(0xf0)).unwrap().sections()[1].size, 2);
    assert!(refusal(&with_section(0x70)).contains("needs section 0x70"));
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (bytes, kind) in [
        (&b""[..], "an empty file"),
        (b"Caml1999O030\0\0\x01", "an OCaml object file (.cmo)"),
        (b"#!/usr/bin/ocamlrun\n\0\0Caml1999X030", "an OCaml bytecode executable"),
        (b"\x7fELF\x02\x01\x01", "a native executable or object file (ELF)"),
        (b"#!/bin/sh\necho", "a script"),
        (b"let x = 1", "text"),
        (b"\xfe\xfd", "a file of unknown kind"),
    ] {
        assert_eq!(refusal(bytes), format!("this is {kind}, not a landin image"));
    }
    let folder = folder("kinds");
    assert!(Image::load(&folder).unwrap_err().to_string().contains("a folder"));
    assert!(matches!(Image::load(&folder.join("missing")), Err(LoadError::Io(_))));
    fs::write(folder.join("empty"), "").unwrap();
    assert!(Image::load(&folder.join("empty")).unwrap_err().to_string().contains("an empty file"));
}

#[test]
fn saving_replaces_a_file_whole_and_leaves_nothing_beside_it() {
    let folder = folder("saving");
    let path = folder.join("a.lbc");
    image("PushN 1").save(&path).unwrap();
    let earlier = fs::File::open(&path).unwrap();
    image(SAMPLE).save(&path).unwrap();
    assert_eq!(Image::load(&path).unwrap().encode(), image(SAMPLE).encode());
    assert_eq!(earlier.metadata().unwrap().len() as usize, image("PushN 1").encode().len());
    assert!(write_atomically(&path.join("below"), b"", false).is_err());
    assert!(write_atomically(&folder, b"", false).is_err());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_and_makes_a_script_executable() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder("links");
    let (link, target) = (folder.join("link"), folder.join("target"));
    fs::write(&target, "earlier").unwrap();
    symlink(&target, &link).unwrap();
    image("PushN 1").with_shebang().save(&link).unwrap();
    assert!(
        link.is_symlink() && fs::read(&target).unwrap().starts_with(b"#!/usr/bin/env landin\n")
    );
    assert_ne!(fs::metadata(&target).unwrap().permissions().mode() & 0o100, 0);
}
