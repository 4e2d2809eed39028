//! The bounds on an image. They keep the work of loading linear in the size of its file.

/// The most bytes in an image, an assembly text or a source.
pub const MAX_FILE_SIZE: usize = 256 << 20;

/// The deepest nesting of blocks. A level of a source can take several.
pub const MAX_NESTING: u32 = 4_000_000;

/// The most heap cells that an image can declare.
pub const MAX_CELLS: u32 = 1 << 16;

/// The most values that a branch can take from the stack below it, and the most that it can leave.
pub const MAX_BRANCH_VALUES: u32 = 64;

/// The most fields that the cases of all switches together can bind, in an image of so many
/// instructions. A case names its size in a few bytes, but a loader works for each field.
pub fn max_bound_fields(instructions: usize) -> u64 {
    ((1 << 20) + 64 * instructions as u64).min(1 << 30)
}

/// The most bytes in the name of a variable or function. One name can be used many times.
pub const MAX_NAME_SIZE: usize = 255;
