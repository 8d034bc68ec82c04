//! Local ascent from a given plan, on a fixed sample of clocks. Python decides which plans to start from.
//!
//! Locations are in tolerances, so every window is 2 wide, and money is in units of the largest margin.

pub mod climb;
mod controlled;
mod dynamic;
mod geometry;
mod horizon;
mod packs;
mod quadratic;
pub mod sample;
mod scout;
pub mod settle;
mod slopes;
pub mod tastes;
pub mod terrain;

#[cfg(test)]
mod tests;

/// Builds the tables that are shared between calls.
pub fn prepare() {
    crate::clocks::prepare();
    std::sync::LazyLock::force(&horizon::SHORTFALL);
}
