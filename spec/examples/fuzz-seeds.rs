//! Writes each fuzz target's first inputs to `fuzz/corpus/`.

use landin_spec::fuzzing::Target;
use std::path::Path;

fn main() -> std::io::Result<()> {
    for target in Target::all() {
        let folder =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz/corpus").join(target.name());
        std::fs::create_dir_all(&folder)?;
        for (number, seed) in target.seeds().into_iter().enumerate() {
            std::fs::write(folder.join(format!("seed-{number}")), seed)?;
        }
    }
    Ok(())
}
