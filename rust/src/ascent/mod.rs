//! Local ascent from a given plan, on a fixed sample of clocks. Python decides which plans to start from.
//!
//! Locations are in tolerances, so every window is 2 wide, and money is in units of the largest margin.

pub mod climb;
mod geometry;
mod packs;
mod quadratic;
pub mod sample;
pub mod settle;
mod slopes;
pub mod tastes;
pub mod terrain;

#[cfg(test)]
mod tests;
