//! The bound for two products: branch and bound over their locations, on the exact dynamic profit.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::lattice::Lattice;
use super::mismatch::{Economics, Mismatch, share};
use super::overflow::{Following, least_mismatch};

/// With more shoppers, too few boxes can be afforded to beat the chain.
const MOST_SHOPPERS: f64 = 1000.0;
/// The pairs of stock levels that may be valued in all, counting a box's set-up as `SET_UP` of them.
const MOST_WORK: usize = 8_000_000;
const SET_UP: usize = 2_000;

/// The two products' demands are independent only if the rate is known.
pub fn applies(lattice: &Lattice, economics: Economics) -> bool {
    economics.arrivals_cv == 0.0 && lattice.between(0, lattice.end) <= MOST_SHOPPERS
}

/// Two products, each up to `play` steps above its position, and the most that they can earn there.
struct Placement {
    lower: i32,
    upper: i32,
    play: i32,
    ceiling: f64,
    valued_exactly: bool,
}

impl Placement {
    /// The fewest and most flexible followings that the placement allows.
    fn followings(&self, lattice: &Lattice) -> [Following; 2] {
        let Self { lower, upper, play, .. } = *self;
        let (least, most) = lattice.border(lower, upper, play);
        let (lower_end, upper_end) = (lower + lattice.window, upper + lattice.window);
        let following =
            |mean, flexible, captive| Following { mean, flexible: 1.0 - share(captive, flexible) };
        [
            following(
                lattice.between(lower + play, least.min(lower_end)),
                lattice.between(upper, most.min(lower_end + play)),
                lattice.between(lower + play, upper.min(lower_end)),
            ),
            following(
                lattice.between(most.max(upper + play), upper_end),
                lattice.between(least.max(upper), lower_end + play),
                lattice.between(upper.max(lower_end) + play, upper_end),
            ),
        ]
    }

    /// The profit if supply matched demand.
    fn ideal(&self, lattice: &Lattice, economics: Economics) -> f64 {
        let reach = self.play + lattice.window;
        let gap = lattice.between(self.lower + reach, self.upper);
        economics.underage * (lattice.between(self.lower, self.upper + reach) - gap)
            - 2.0 * economics.fixed_cost
    }
}

impl Ord for Placement {
    fn cmp(&self, other: &Self) -> Ordering {
        self.ceiling.total_cmp(&other.ceiling)
    }
}

impl PartialOrd for Placement {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Placement {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Placement {}

/// At least `floor`, and at least the profit of two products, which is known not to exceed `ceiling`.
pub fn bound(lattice: &Lattice, mismatch: &mut Mismatch, ceiling: f64, floor: f64) -> f64 {
    let (economics, start) = (mismatch.economics, -lattice.window);
    let play = (lattice.end - start).cast_unsigned().next_power_of_two().cast_signed();
    let mut open =
        BinaryHeap::from([Placement { lower: start, upper: start, play, ceiling, valued_exactly: true }]);
    let mut work = 0;
    while let Some(mut best) = open.pop().filter(|best| best.ceiling > floor) {
        if work > MOST_WORK || (best.valued_exactly && best.play == 1) {
            return best.ceiling;
        }
        if !best.valued_exactly {
            let (cost, levels) = least_mismatch(best.followings(lattice), economics);
            work += levels + SET_UP;
            best.ceiling = best.ceiling.min(best.ideal(lattice, economics) - cost);
            open.push(Placement { valued_exactly: true, ..best });
            continue;
        }
        let play = best.play / 2;
        for (lower, upper) in [(0, 0), (0, play), (play, 0), (play, play)] {
            let (lower, upper) = (best.lower + lower, best.upper + upper);
            if lower <= upper && upper < lattice.end {
                let mut part = Placement { lower, upper, play, valued_exactly: false, ..best };
                let alone =
                    part.followings(lattice).map(|own| mismatch.costs(own.mean).at(1.0 - own.flexible));
                part.ceiling = part.ceiling.min(part.ideal(lattice, economics) - alone[0] - alone[1]);
                open.push(part);
            }
        }
    }
    floor
}
