//! A block of seasons: how many customers each has, an engine to serve them, and the accounts.

use rand_xoshiro::rand_core::Rng;

use super::accounts::{Accounts, ByRegime, Totals};
use super::assortment::Assortment;
use super::row::{Count, Row};
use super::shelf::Shelf;
use super::spread::Spread;
use super::steps::{DRAWS, Steps};
use super::streams::Key;
use super::turnout::Turnout;
use crate::error::Result;
use crate::runtime::Stop;

/// Customers that one season may serve between two looks at the stop flag.
pub const STOP_INTERVAL: u64 = 1 << 16;

/// Where results go: one entry a season.
pub struct Seasons<'a> {
    pub customers: &'a mut [u64],
    pub profit: ByRegime<&'a mut [f64]>,
}

impl Seasons<'_> {
    pub(super) fn split_at(self, season: usize) -> (Self, Self) {
        let customers = self.customers.split_at_mut(season);
        let [a, b, c] = self.profit.map(|profit| profit.split_at_mut(season));
        (
            Self { customers: customers.0, profit: [a.0, b.0, c.0] },
            Self { customers: customers.1, profit: [a.1, b.1, c.1] },
        )
    }
}

#[derive(Debug, PartialEq)]
pub struct Summary {
    pub totals: Totals,
    pub profit: ByRegime<Spread>,
}

/// Serves the customers of `L` seasons, and writes what they did into the accounts.
pub trait Engine<T, const L: usize> {
    fn serve(
        &mut self,
        key: Key,
        seasons: &[u64; L],
        customers: &Row<T, L>,
        accounts: &mut Accounts<T, L>,
        stop: &Stop,
    ) -> Result<()>;
}

/// The shelf as an engine. It takes the seasons in turn, and only their accounts are done together.
pub struct InTurn<'a> {
    pub shelf: Shelf<'a>,
    pub zones: &'a Steps,
}

impl<const L: usize> Engine<u64, L> for InTurn<'_> {
    #[inline(always)]
    fn serve(
        &mut self,
        key: Key,
        seasons: &[u64; L],
        customers: &Row<u64, L>,
        accounts: &mut Accounts<u64, L>,
        stop: &Stop,
    ) -> Result<()> {
        for (lane, &season) in seasons.iter().enumerate() {
            let mut stream = key.customers(season);
            for customer in 0..customers.0[lane] {
                if customer % STOP_INTERVAL == 0 {
                    stop.check()?;
                }
                let draw = stream.next_u32();
                self.shelf.serve(self.zones.find(draw), f64::from(draw) / DRAWS);
            }
            self.shelf.close(accounts, lane);
        }
        Ok(())
    }
}

/// Consecutive seasons that one thread simulates.
pub struct Block<'a> {
    pub assortment: &'a Assortment,
    pub turnout: &'a Turnout,
    pub key: Key,
    pub stop: &'a Stop,
    pub first: u64,
    pub out: Seasons<'a>,
}

impl Block<'_> {
    pub const MAX_SEASONS: usize = 4096;

    #[inline(always)]
    pub fn run<T: Count, const L: usize>(self, mut engine: impl Engine<T, L>) -> Result<Summary> {
        let Seasons { customers, mut profit } = self.out;
        for (offset, bits) in customers.iter_mut().enumerate() {
            *bits = self.key.turnout(self.first + offset as u64);
        }
        self.turnout.draw(customers);
        let mut accounts = Accounts::new(self.assortment);
        for group in by_length(customers).chunks(L) {
            self.stop.check()?;
            let (mut seasons, mut lengths) = ([0; L], Row::splat(0));
            for (lane, &offset) in group.iter().enumerate() {
                seasons[lane] = self.first + u64::from(offset);
                lengths.0[lane] = T::saturating(customers[usize::from(offset)]);
            }
            engine.serve(self.key, &seasons, &lengths, &mut accounts, self.stop)?;
            for (out, profits) in profit.iter_mut().zip(&accounts.close(&lengths)) {
                for (&offset, &value) in group.iter().zip(profits) {
                    out[usize::from(offset)] = value;
                }
            }
        }
        let profit = [Spread::of(profit[0]), Spread::of(profit[1]), Spread::of(profit[2])];
        Ok(Summary { totals: accounts.totals, profit })
    }
}

/// A counting sort of the seasons, roughly by their customers, so that lanes side by side end together.
#[inline(always)]
fn by_length(customers: &[u64]) -> Vec<u16> {
    const BUCKETS: u64 = 1 << u8::BITS;
    let (mut fewest, mut most) = (u64::MAX, 0);
    for &count in customers {
        (fewest, most) = (fewest.min(count), most.max(count));
    }
    let shift = ((most - fewest) / BUCKETS + 1).next_power_of_two().ilog2();
    let bucket = |count: u64| usize::from(((count - fewest) >> shift) as u8);
    let mut next = [0_u16; BUCKETS as usize];
    for &count in customers {
        next[bucket(count)] += 1;
    }
    let mut before = 0;
    for slot in &mut next {
        (*slot, before) = (before, before + *slot);
    }
    let mut order = vec![0; customers.len()];
    for (offset, &count) in customers.iter().enumerate() {
        order[usize::from(next[bucket(count)])] = offset as u16;
        next[bucket(count)] += 1;
    }
    order
}
