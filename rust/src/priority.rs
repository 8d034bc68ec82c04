//! The order in which a retailer who controls substitution uses products: higher margins first, then lower
//! locations, and never at a loss.
//!
//! The units that can be matched to shoppers form a matroid, so a product's sales are what it adds to the
//! largest matching of the products ahead of it, and engines need only ever match products of equal standing.

/// A set of products to match as equals, and whose sales the matching settles.
pub struct Round {
    /// Products in rising order.
    pub members: Vec<usize>,
    /// The product that joins the previous round's; `None` in the first round, which settles all its members.
    pub newcomer: Option<usize>,
}

pub fn ranked(margins: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..margins.len()).filter(|&j| margins[j] >= 0.0).collect();
    order.sort_by(|&a, &b| margins[b].total_cmp(&margins[a]));
    order
}

fn sorted(products: &[usize]) -> Vec<usize> {
    let mut members = products.to_vec();
    members.sort_unstable();
    members
}

pub fn rounds(margins: &[f64]) -> Vec<Round> {
    let order = ranked(margins);
    let best = order.iter().take_while(|&&j| margins[j] >= margins[order[0]]).count();
    let round =
        |size| Round { members: sorted(&order[..size]), newcomer: (size > best).then(|| order[size - 1]) };
    (best..=order.len()).map(round).collect()
}

/// Each product's sales, from the sales of the members of each round in turn.
pub fn sales(count: usize, rounds: &[Round], matched: impl IntoIterator<Item = Vec<f64>>) -> Vec<f64> {
    let (mut sales, mut before) = (vec![0.0; count], 0.0);
    for (round, matched) in rounds.iter().zip(matched) {
        let total: f64 = matched.iter().sum();
        match round.newcomer {
            Some(j) => sales[j] = total - before,
            None => round.members.iter().zip(matched).for_each(|(&j, sold)| sales[j] = sold),
        }
        before = total;
    }
    sales
}

/// For each distinct margin, its step above the next and the products at or above it. Earnings are the sum of
/// step times matching, which takes fewer matchings than `rounds` when the products' own sales are not needed.
pub fn levels(margins: &[f64]) -> Vec<(f64, Vec<usize>)> {
    let order = ranked(margins);
    let step = |rank: usize| margins[order[rank]] - order.get(rank + 1).map_or(0.0, |&j| margins[j]);
    (0..order.len())
        .filter(|&rank| step(rank) > 0.0)
        .map(|rank| (step(rank), sorted(&order[..=rank])))
        .collect()
}
