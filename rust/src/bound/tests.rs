use super::mismatch::{Demand, Mismatch};
use super::overflow::{Following, least_mismatch};
use super::{Economics, Lattice, chain};

const ECONOMICS: Economics = Economics { underage: 5.0, overage: 2.0, fixed_cost: 1.5, arrivals_cv: 0.0 };

/// The newsvendor's least cost, by trying every stock.
fn newsvendor_cost(mean: f64, cv: f64, underage: f64) -> f64 {
    let demand = Demand::new(mean, cv);
    let counts = 0..demand.least + demand.chances.len();
    let cost = |stock: usize| -> f64 {
        let miss = |count: usize| {
            ECONOMICS.overage * stock.saturating_sub(count) as f64
                + underage * count.saturating_sub(stock) as f64
        };
        counts.clone().map(|count| demand.chance(count) * miss(count)).sum()
    };
    counts.clone().map(cost).fold(f64::INFINITY, f64::min)
}

#[test]
fn demand_has_the_stated_mean_and_variance() {
    for (mean, cv) in [(0.0, 0.0), (0.3, 0.0), (5000.0, 0.0), (40.0, 0.3), (7.0, 2.0)] {
        let demand = Demand::new(mean, cv);
        let moment = |power| -> f64 {
            let deviation = |index| ((demand.least + index) as f64 - mean).powi(power);
            demand.chances.iter().enumerate().map(|(index, chance)| chance * deviation(index)).sum()
        };
        assert!(moment(1).abs() < 1e-8);
        assert!((moment(2) - mean - (mean * cv).powi(2)).abs() < 1e-6);
    }
}

#[test]
fn tabled_costs_are_just_below_the_newsvendors() {
    for arrivals_cv in [0.0, 0.4] {
        let mut mismatch = Mismatch::new(Economics { arrivals_cv, ..ECONOMICS });
        for (mean, share) in [(0.2, 1.0), (3.3, 0.71), (17.9, 0.2), (61.7, 1.0), (9.0, 0.0)] {
            let exact = newsvendor_cost(mean, arrivals_cv, share * ECONOMICS.underage);
            let tabled = mismatch.costs(mean).at(share);
            assert!((0.99 * exact - 1e-9..=exact + 1e-9).contains(&tabled), "{tabled} against {exact}");
        }
    }
}

/// Two products' best profit, by recursion over the shoppers.
fn best_of_two([first, second]: [Following; 2]) -> f64 {
    const LEVELS: usize = 25;
    let total = first.mean + second.mean;
    let (shoppers, margin) = (Demand::new(total, 0.0), ECONOMICS.underage + ECONOMICS.overage);
    let (mut sales, mut expected) = ([[0.0; LEVELS]; LEVELS], [[0.0; LEVELS]; LEVELS]);
    let levels = || (0..LEVELS).flat_map(|one| (0..LEVELS).map(move |other| (one, other)));
    for count in 1..70 {
        let before = sales;
        for (one, other) in levels() {
            if one > 0 {
                let buyers = first.mean + if other == 0 { second.flexible * second.mean } else { 0.0 };
                sales[one][other] += buyers / total * (1.0 + before[one - 1][other] - before[one][other]);
            }
            if other > 0 {
                let buyers = second.mean + if one == 0 { first.flexible * first.mean } else { 0.0 };
                sales[one][other] += buyers / total * (1.0 + before[one][other - 1] - before[one][other]);
            }
            expected[one][other] += shoppers.chance(count) * sales[one][other];
        }
    }
    let profit = |(one, other): (usize, usize)| {
        margin * expected[one][other] - ECONOMICS.overage * (one + other) as f64
    };
    levels().map(profit).fold(0.0, f64::max)
}

#[test]
fn two_products_are_valued_exactly() {
    for pair in [
        [(6.0, 0.3), (9.0, 0.6)],
        [(0.4, 1.0), (12.0, 0.1)],
        [(5.0, 0.0), (5.0, 1.0)],
        [(0.0, 1.0), (8.0, 0.5)],
    ] {
        let followings = pair.map(|(mean, flexible)| Following { mean, flexible });
        let profit = ECONOMICS.underage * (pair[0].0 + pair[1].0) - least_mismatch(followings, ECONOMICS).0;
        assert!((profit - best_of_two(followings)).abs() < 1e-9);
    }
}

/// The chain's value for products at these even positions, straight from its definition.
fn chain_value(lattice: &Lattice, mismatch: &mut Mismatch, positions: &[i32]) -> f64 {
    let window = lattice.window;
    let padded = [&[-9000, -8000], positions, &[8000, 9000]].concat();
    let value = |five: &[i32]| {
        let (start, end) = (five[2], five[2] + window);
        let first = (start.max((five[1] + end) >> 1), end.min((five[3] + end) >> 1));
        let from = if start - five[0] <= window { start } else { first.0 };
        let to = if five[4] - start <= window { end } else { first.1 };
        let captive = lattice.between(start.max(five[1] + window), end.min(five[3]));
        let shoppers = lattice.between(first.0, first.1);
        let cost = mismatch.costs(shoppers).at(captive / lattice.between(from, to).max(1e-300));
        ECONOMICS.underage * shoppers - cost - ECONOMICS.fixed_cost
    };
    padded.windows(5).map(value).sum()
}

#[test]
fn the_chain_bound_is_just_above_the_best_of_all_placements() {
    let two_peaks = |x: f64| x + 0.07 * (12.0 * x).sin();
    for (tastes, arrivals) in [(two_peaks as fn(f64) -> f64, 60.0), (|x| x * x, 25.0), (|x| x, 300.0)] {
        let shoppers = (0..=2560).map(|step| arrivals * tastes(f64::from(step) / 2560.0)).collect();
        let lattice = Lattice::new(shoppers, 1024).unwrap();
        let mismatch = &mut Mismatch::new(ECONOMICS);
        let mut placements = vec![vec![]];
        for count in 1..=4 {
            let extended = |before: &Vec<i32>| {
                let next = (before.last().map_or(-512, |&last| last)..2100).step_by(64);
                next.map(|position| [before.as_slice(), &[position]].concat()).collect::<Vec<_>>()
            };
            placements = placements.iter().flat_map(extended).collect();
            let best =
                placements.iter().map(|each| chain_value(&lattice, mismatch, each)).fold(0.0, f64::max);
            let mut ceilings = vec![0.0; count];
            ceilings[count - 1] = 1e9;
            let bound = chain::bound(&lattice, mismatch, ceilings, 0.0);
            assert!((best..1.015 * best).contains(&bound), "{count} products: {bound} against {best}");
        }
    }
}

#[test]
fn a_lattice_that_cannot_be_used_is_refused() {
    assert!(Lattice::new(vec![0.0, 1.0], 12).is_err());
    assert!(Lattice::new(vec![1.0, 0.0], 16).is_err());
    assert!(Lattice::new(vec![0.0, f64::INFINITY], 16).is_err());
    assert!(Lattice::new(vec![], 16).is_err());
}
