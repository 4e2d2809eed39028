//! The choices of one test. A test is a function of them, so it can be repeated and shrunk.

use dashu_int::IBig;

/// A number for each choice, in order: how far the chosen value lies above the least one allowed.
pub type Tape = Vec<u64>;

pub struct Choices {
    /// The first choices.
    planned: Tape,
    /// Makes the later ones, up to a size. Without it they are the least.
    random: Option<(fastrand::Rng, u64)>,
    /// No choice is larger.
    max: u64,
    pub made: Tape,
}

impl Choices {
    pub fn planned(planned: Tape, max: u64) -> Self {
        Self { planned, random: None, max, made: Tape::new() }
    }

    pub fn random(random: fastrand::Rng, size: u64, max: u64) -> Self {
        Self { random: Some((random, size)), ..Self::planned(Tape::new(), max) }
    }

    /// One of the values from `least` on, of which `next` finds the first at or above a number.
    /// `None` if the plan goes beyond the last of them.
    pub fn choose<E>(
        &mut self,
        least: IBig,
        mut next: impl FnMut(IBig) -> Result<Option<IBig>, E>,
    ) -> Result<Option<IBig>, E> {
        let mut wish = match (self.planned.get(self.made.len()), &mut self.random) {
            (Some(&planned), _) => planned,
            (None, Some((random, size))) => draw(random, *size),
            (None, None) => 0,
        };
        while wish > 0 {
            let found = next(&least + wish)?.and_then(|value| u64::try_from(value - &least).ok());
            match found.filter(|&distance| distance <= self.max) {
                Some(distance) => {
                    self.made.push(distance);
                    return Ok(Some(least + distance));
                }
                None if self.random.is_some() => wish = (wish / 2).isqrt(),
                None => return Ok(None),
            }
        }
        self.made.push(0);
        Ok(Some(least))
    }
}

/// A number up to `size`. One in four is of a random smaller magnitude.
fn draw(random: &mut fastrand::Rng, size: u64) -> u64 {
    let shift = if random.u8(..4) == 0 { random.u32(0..=size.max(1).ilog2()) } else { 0 };
    random.u64(..=size >> shift)
}
