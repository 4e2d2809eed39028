//! The published examples, and the hand-written assembly, print their `.out`.

use landin_compiler::{Notation, Options, compile};
use landin_spec::observation::Observation;
use landin_vm::{Engine, Program, Settings};
use std::fs;
use std::path::Path;

#[test]
fn each_example_prints_its_output() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    for entry in
        ["assembly", "published"].iter().flat_map(|folder| fs::read_dir(root.join(folder)).unwrap())
    {
        let path = entry.unwrap().path();
        let Some(notation) = Notation::from_path(&path) else { continue };
        let image = compile("example", &fs::read(&path).unwrap(), &Options::new(notation))
            .into_result()
            .unwrap();
        for engine in Engine::ALL {
            let seen =
                Observation::of(&Program::load(image.clone(), engine), b"", Settings::default());
            let printed = String::from_utf8(seen.output).unwrap() + &seen.outcome.unwrap();
            let expected = fs::read_to_string(path.with_extension("out")).unwrap();
            assert_eq!(printed.trim_end(), expected.trim_end(), "{}", path.display());
        }
    }
}
