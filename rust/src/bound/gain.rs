//! What one product can add to a chain, when it and its neighbours lie up to `play` steps above their positions.

use super::lattice::Lattice;
use super::mismatch::{Mismatch, share};

/// The most that a product adds, between two given neighbours.
#[derive(Clone, Copy)]
pub enum Gain {
    Crowded(f64),
    /// By whether the lower neighbour is crowded, and then the upper.
    Clear([[f64; 2]; 2]),
}

/// What one neighbour means for a product, in shoppers counted from the lowest taste.
pub struct Side {
    neighbour: Option<i32>,
    /// A border on which the two agree, so that no shopper is counted twice.
    agreed: f64,
    /// The innermost that the end of the product's first choices can be.
    first_choice: f64,
    /// The innermost that the end of its captive shoppers can be.
    captive: f64,
    /// The most shoppers who accept both and prefer this product, and the most who accept both.
    flexible: [f64; 2],
}

impl Side {
    fn alone(outer: f64, inner: f64) -> Self {
        Self { neighbour: None, agreed: outer, first_choice: inner, captive: inner, flexible: [0.0; 2] }
    }

    pub fn lower(lattice: &Lattice, neighbour: Option<i32>, position: i32, play: i32) -> Self {
        let Some(lower) = neighbour else {
            return Self::alone(lattice.below(position), lattice.below(position + play));
        };
        let ((least, most), reach) = (lattice.border(lower, position, play), lower + play + lattice.window);
        Self {
            neighbour,
            agreed: lattice.below(least),
            first_choice: lattice.below(most),
            captive: lattice.below(reach),
            flexible: [lattice.between(least, reach), lattice.between(position, reach)],
        }
    }

    pub fn upper(lattice: &Lattice, neighbour: Option<i32>, position: i32, play: i32) -> Self {
        let reach = position + play + lattice.window;
        let Some(upper) = neighbour else {
            return Self::alone(lattice.below(reach), lattice.below(reach - play));
        };
        let (least, most) = lattice.border(position, upper, play);
        Self {
            neighbour,
            agreed: lattice.below(least),
            first_choice: lattice.below(least),
            captive: lattice.below(upper),
            flexible: [lattice.between(upper, most), lattice.between(upper, reach)],
        }
    }
}

pub fn gain(lower: &Side, upper: &Side, window: i32, mismatch: &mut Mismatch) -> Gain {
    let economics = mismatch.economics;
    let earned = economics.underage * (upper.agreed - lower.agreed) - economics.fixed_cost;
    if lower.neighbour.zip(upper.neighbour).is_some_and(|(lower, upper)| upper - lower <= window) {
        return Gain::Crowded(earned);
    }
    let captive = (upper.captive - lower.captive).max(0.0);
    let costs = mismatch.costs(upper.first_choice - lower.first_choice);
    let net = |flexible| earned - costs.at(share(captive, flexible));
    let ([below, all_below], [above, all_above]) = (lower.flexible, upper.flexible);
    Gain::Clear([
        [net(below + above), net(below + all_above)],
        [net(all_below + above), net(all_below + all_above)],
    ])
}
