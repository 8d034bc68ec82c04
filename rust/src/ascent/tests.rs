use super::climb::relax;
use super::sample::Sample;
use super::settle::settle;
use super::tastes::Tastes;
use super::terrain::{Draft, Item, Regime, Site, Terrain};
use crate::runtime::Stop;

const REGIMES: [Regime; 3] = [Regime::Dynamic, Regime::Controlled, Regime::ControlledExactly];

/// 20 shoppers spread evenly over four tolerances; price 10, cost 5, salvage 3, and these fixed costs and margins.
fn terrain(regime: Regime, fixed_cost: f64, margins: &[(f64, f64)]) -> Terrain {
    let item = |&(location, margin)| Item {
        location,
        margin,
        overage: 2.0,
        fixed_cost,
        pack: 1.0,
        usage: [1.0, 5.0],
    };
    Terrain {
        tastes: Tastes::new(vec![0.0, 4.0], vec![0.0, 20.0]).unwrap(),
        sample: Sample::new(1 << 14, 0.0, regime.controlled(), 0).unwrap(),
        arrivals_cv: 0.0,
        items: margins.iter().map(item).collect(),
        movable: true,
        regime,
    }
}

fn draft(locations: &[f64], stock: &[f64]) -> Draft {
    let (free, served, caps) = (0..locations.len(), [-9.0, 9.0], [f64::INFINITY; 2]);
    Draft {
        locations: locations.to_vec(),
        stock: stock.to_vec(),
        free,
        served,
        caps,
        prices: [0.0; 2],
        profit: 0.0,
    }
}

#[test]
fn profits_match_the_exact_reference() {
    for (regime, exact) in REGIMES.into_iter().zip([84.2773, 88.3553, 88.3553]) {
        let plan = draft(&[1.0, 1.64, 2.36, 3.0], &[8.0, 4.0, 4.0, 7.0]);
        let profit = terrain(regime, 0.1, &[(0.0, 7.0)]).score(&plan).unwrap().profit;
        assert!((profit - exact).abs() < 0.01, "{profit} for {exact}");
    }
}

#[test]
fn slopes_match_finite_differences() {
    let plan = draft(&[0.8, 1.5, 2.3, 2.6, 4.7], &[5.0, 3.0, 4.0, 6.0, 2.0]);
    for regime in REGIMES {
        let terrain = terrain(regime, 0.0, &[(1.0, 7.0), (2.0, 9.0), (9.0, 6.0)]);
        let site = Site::new(&terrain, &plan, true).unwrap();
        let at =
            |locations: &[f64], stock: &[f64]| site.point(site.geometry(locations.to_vec()), stock.to_vec());
        let here = at(&plan.locations, &plan.stock);
        let by_location = here.geometry.location_slopes(&here.slopes.by_border);
        for j in 0..5 {
            let nudged =
                |values: &[f64], by: f64| [&values[..j], &[values[j] + by], &values[j + 1..]].concat();
            let moved = |by| at(&nudged(&plan.locations, by), &plan.stock).profit;
            let restocked = |by| at(&plan.locations, &nudged(&plan.stock, by)).profit;
            let (slope, unit) =
                ((moved(0.005) - moved(-0.005)) / 0.01, (restocked(0.02) - restocked(-0.02)) / 0.04);
            assert!((slope - by_location[j]).abs() < 0.02, "location {j}: {slope} {}", by_location[j]);
            // The exact regime takes only whole stock, and borrows these slopes from the sampled one.
            assert!(
                matches!(regime, Regime::ControlledExactly) || (unit - here.slopes.by_stock[j]).abs() < 0.005,
                "stock {j}: {unit} {}",
                here.slopes.by_stock[j]
            );
        }
    }
}

#[test]
fn two_products_land_exactly_on_the_halves_of_the_market() {
    let stop = Stop::default();
    for regime in REGIMES {
        let terrain = terrain(regime, 5.0, &[(0.0, 7.0)]);
        let loose =
            relax(&terrain, &draft(&[1.4, 2.2], &[0.0, 0.0]), 1e-4, f64::NEG_INFINITY, &stop).unwrap();
        let best = settle(&terrain, &loose, 1e-4, 3, &stop).unwrap();
        assert_eq!(best.stock, [12.0, 12.0]);
        assert!(
            (best.locations[0] - 1.0).abs() + (best.locations[1] - 3.0).abs() < 1e-9,
            "{:?}",
            best.locations
        );
    }
}

#[test]
fn a_binding_cap_is_met_and_priced() {
    let (terrain, stop) = (terrain(Regime::Dynamic, 0.0, &[(0.0, 7.0)]), Stop::default());
    let capped =
        |budget| Draft { caps: [f64::INFINITY, budget], ..draft(&[1.0, 2.0, 3.0], &[9.0, 6.0, 8.0]) };
    let loose = |budget| relax(&terrain, &capped(budget), 1e-5, f64::NEG_INFINITY, &stop).unwrap();
    assert!(((loose(88.0).profit - loose(86.0).profit) / 2.0 - loose(87.0).prices[1]).abs() < 0.02);
    assert!(
        (settle(&terrain, &loose(87.0), 1e-4, 3, &stop).unwrap().stock.iter().sum::<f64>() - 17.0).abs()
            < 1e-12
    );
    assert!(loose(14.0).profit.is_infinite());
}
