//! Tastes at evenly spaced points. A product's position is that of its window's lower end.

use crate::error::{Result, require};

pub struct Lattice {
    shoppers: Vec<f64>,
    /// The steps in a window.
    pub window: i32,
    /// The position of the last point.
    pub end: i32,
}

impl Lattice {
    /// `shoppers` are those expected at or below each point. Nobody lies beyond the first or the last.
    pub fn new(shoppers: Vec<f64>, window: u16) -> Result<Self> {
        require(window >= 4 && window.is_power_of_two(), "a window must be a power of two steps, from 4")?;
        require((2..1 << 24).contains(&shoppers.len()), "a lattice must have from 2 to 2^24 points")?;
        let rising = shoppers.is_sorted() && shoppers.iter().all(|count| count.is_finite());
        require(rising, "cumulative shoppers must be finite and never fall")?;
        let end = i32::try_from(shoppers.len() - 1).unwrap_or(i32::MAX);
        Ok(Self { shoppers, window: window.into(), end })
    }

    pub fn below(&self, position: i32) -> f64 {
        self.shoppers[position.clamp(0, self.end) as usize]
    }

    /// The shoppers expected between two positions, or 0 if they are out of order.
    pub fn between(&self, from: i32, to: i32) -> f64 {
        (self.below(to) - self.below(from)).max(0.0)
    }

    /// The least and the greatest border between the first choices of two overlapping products, which lie
    /// up to `play` steps above `lower` and `upper`.
    pub fn border(&self, lower: i32, upper: i32, play: i32) -> (i32, i32) {
        let twice = lower + self.window + upper;
        (twice >> 1, ((twice + 1) >> 1) + play)
    }
}
