//! Customers as bytes. The borders cut quantile space into cells, within which all customers behave alike.

use super::borders::Borders;
use super::steps::{Steps, draws_below};

/// The cell of a lane that has no customer, or whose customer has bought. It lies above every border.
pub const NOBODY: u8 = u8::MAX;

pub struct Cells {
    pub steps: Steps,
}

impl Cells {
    /// The cells between these borders, if a byte can number them.
    pub fn of(borders: &Borders) -> Option<Self> {
        let contested = (0..borders.products()).flat_map(|product| borders.contested(product));
        let all = borders.low.iter().chain(&borders.high).chain(contested);
        let mut cuts: Vec<u64> =
            all.map(|&border| draws_below(border)).filter(|cut| (1..1 << 32).contains(cut)).collect();
        cuts.sort_unstable();
        cuts.dedup();
        (cuts.len() < NOBODY.into()).then(|| Self { steps: Steps::new(cuts) })
    }

    /// The number of cells below one of the borders.
    pub fn below(&self, border: f64) -> u8 {
        match draws_below(border) {
            0 => 0,
            draws => self.steps.cuts().partition_point(|&cut| cut < draws) as u8 + 1,
        }
    }
}
