//! The stored images of `images/` load and run as they did when they were made.

use landin_format::{Image, Machine, Opcode, Operand, Primitive};
use landin_spec::observation::Observation;
use landin_vm::{Call, Datum, Engine, Fault, Lent, Printing, Program, Run, Settings};
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("images").join(name)
}

/// Each image of version 1 that needs no host, with its output.
fn version_1() -> Vec<(Image, Vec<u8>)> {
    let paths = fs::read_dir(path("v1")).unwrap().map(|entry| entry.unwrap().path());
    let images = paths.filter(|path| path.extension().is_some_and(|extension| extension == "lbc"));
    images
        .map(|path| (Image::load(&path).unwrap(), fs::read(path.with_extension("out")).unwrap()))
        .collect()
}

#[test]
fn each_prints_its_output() {
    for (image, output) in version_1() {
        for engine in Engine::ALL {
            let seen =
                Observation::of(&Program::load(image.clone(), engine), b"", Settings::default());
            assert_eq!(seen.end(), "exits 0", "{} on {engine:?}", image.machine);
            assert_eq!(String::from_utf8_lossy(&seen.output), String::from_utf8_lossy(&output));
        }
    }
}

#[test]
fn together_they_use_every_machine_opcode_and_primitive() {
    let images = version_1();
    let instructions = || images.iter().flat_map(|(image, _)| image.code.instructions());
    let primitives =
        instructions().flat_map(|each| each.operands()).filter_map(|operand| match operand {
            Operand::Primitive(primitive) => Some(primitive),
            _ => None,
        });
    assert_all(Machine::ALL, images.iter().map(|(image, _)| image.machine).collect());
    assert_all(Opcode::ALL, instructions().map(|each| each.opcode()).collect());
    assert_all(Primitive::ALL, primitives.collect());
}

fn assert_all<T: std::fmt::Debug + Eq + std::hash::Hash>(all: &[T], used: HashSet<T>) {
    let missing: Vec<_> = all.iter().filter(|each| !used.contains(each)).collect();
    assert!(missing.is_empty(), "add an image to spec/images/v1 that uses {missing:?}");
}

#[test]
fn none_has_been_written_again() {
    for (name, checksum) in [
        ("v1/bigstep.lbc", 0x7584417c),
        ("v1/cls.lbc", 0xf44da22b),
        ("v1/kam-lazy.lbc", 0xd3917d39),
        ("v1/kam.lbc", 0x6d3fe2ce),
        ("v1/msecd.lbc", 0xd3fbc2c6),
        ("v1/secd-name.lbc", 0x10874b64),
        ("v1/secd.lbc", 0x62934df3),
        ("v1-host.lbc", 0x44705763),
    ] {
        let bytes = fs::read(path(name)).unwrap();
        assert_eq!(bytes.last_chunk().copied().map(u32::from_le_bytes), Some(checksum), "{name}");
    }
}

#[test]
fn the_image_for_a_host_imports_and_exports() {
    for engine in Engine::ALL {
        let program = Program::load(Image::load(&path("v1-host.lbc")).unwrap(), engine);
        let twice: Lent = Box::new(|arguments| match arguments {
            [Datum::Int(n)] => Ok(Datum::Int(2 * n)),
            _ => Err("`twice` takes one integer".into()),
        });
        let settings = Settings { lent: vec![("twice".into(), twice)], ..Settings::default() };
        let mut run = Run::new(&program, settings).unwrap();
        let exports = run.evaluate().unwrap();
        let mut call =
            |name, argument| Call::new(&mut run, &exports, name, &[argument])?.finish(&mut run);
        assert_eq!(call("quadruple", Datum::Int(5)).unwrap(), Datum::Int(20));
        assert!(
            matches!(call("fail", Datum::Unit), Err(Fault::Stuck { cause, .. }) if cause == "on purpose")
        );
        let printing = Printing { take: Some(2), ..Printing::default() };
        assert_eq!(
            run.show(exports, &program.image().result, printing).unwrap(),
            "(<fun>, <fun>, (true, 2.5, 'a', \"b\", [1], Some (), ref 3, inr 4, next 5, (6 :: 6 :: …)))"
        );
    }
}
