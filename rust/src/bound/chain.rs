//! The bound for any number of products, each of which pays for the noise in its own demand.

use super::graph::Graph;
use super::lattice::Lattice;
use super::mismatch::Mismatch;
use super::paths::Paths;

/// The share of the bound that is not worth further work.
const CLOSE_ENOUGH: f64 = 3e-5;
/// The ways through cells allowed in one round: for each window that the tastes span, and in all.
const WAYS_PER_WINDOW: usize = 60_000;
const MOST_WAYS: usize = 1_500_000;
/// How often, on average, each may be walked for a different count of products.
const WALKS_PER_WAY: usize = 20;

/// At least `floor`, and at least the profit of `n` products, which is known not to exceed `ceilings[n - 1]`.
///
/// Each round halves the cells, and drops the links that no chain worth more than the floor uses.
pub fn bound(lattice: &Lattice, mismatch: &mut Mismatch, mut ceilings: Vec<f64>, mut floor: f64) -> f64 {
    let most_ways = MOST_WAYS.min(WAYS_PER_WINDOW * (1 + lattice.end / lattice.window) as usize);
    let mut graph = Graph::all(lattice, ceilings.len());
    loop {
        ceilings.truncate(ceilings.iter().rposition(|&ceiling| ceiling > floor).map_or(0, |last| last + 1));
        let (ways, walks) = graph.size();
        if ceilings.is_empty() || ways > most_ways || walks > WALKS_PER_WAY * most_ways {
            return ceilings.into_iter().fold(floor, f64::max);
        }
        // No round can get below the value of products fixed at points, so the floor may as well rise to it.
        let at_points = Paths::new(&graph, lattice, mismatch, 0, ceilings.len()).best;
        for (value, &ceiling) in at_points.iter().zip(&ceilings).filter(|(value, _)| value.is_finite()) {
            floor = floor.max(ceiling.min(value + CLOSE_ENOUGH * value.abs()));
        }

        let paths = Paths::new(&graph, lattice, mismatch, graph.width, ceilings.len());
        ceilings.iter_mut().zip(&paths.best).for_each(|(ceiling, best)| *ceiling = best.min(*ceiling));
        if graph.width == 1 {
            return ceilings.into_iter().fold(floor, f64::max);
        }
        graph = Graph::halved(&paths.links_above(floor, &ceilings), graph.width, lattice.window);
    }
}
