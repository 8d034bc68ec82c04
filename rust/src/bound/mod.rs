//! The charge for imperfect pooling in the proven bound, for products that can lie anywhere.
//! `docs/proven-bound.md` has the argument.

mod chain;
mod gain;
mod graph;
mod lattice;
mod mismatch;
mod overflow;
mod pair;
mod paths;
#[cfg(test)]
mod tests;

pub use lattice::Lattice;
pub use mismatch::Economics;

use mismatch::Mismatch;

/// A bound on the profit of any plan, given `ceilings[n - 1]` for plans of `n` products and `floor` for all
/// others. The work stops as soon as it cannot bring the answer nearer to `floor`.
pub fn tighten(lattice: &Lattice, economics: Economics, mut ceilings: Vec<f64>, floor: f64) -> f64 {
    let mismatch = &mut Mismatch::new(economics);
    let two = match ceilings.get_mut(1) {
        Some(ceiling) if pair::applies(lattice, economics) => std::mem::replace(ceiling, f64::NEG_INFINITY),
        _ => f64::NEG_INFINITY,
    };
    let floor = chain::bound(lattice, mismatch, ceilings, floor);
    pair::bound(lattice, mismatch, two, floor)
}
