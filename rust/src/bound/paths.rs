//! The best chains of products through a set of links, by dynamic programming in both directions.

use super::gain::{Gain, Side, gain};
use super::graph::{Cell, Graph, Link};
use super::lattice::Lattice;
use super::mismatch::Mismatch;

const NEVER: f64 = f64::NEG_INFINITY;

/// A value for each state of a link. A product is crowded if its two neighbours' windows may meet; it pays
/// no mismatch, and its neighbours pay less.
#[derive(Clone, Copy)]
struct States {
    /// Neither product is crowded.
    clear: f64,
    /// The first is not crowded, and has been charged as though the second were.
    before_crowded: f64,
    /// The first is crowded.
    after_crowded: f64,
}

impl States {
    const NEVER: Self = Self { clear: NEVER, before_crowded: NEVER, after_crowded: NEVER };

    fn best(self) -> f64 {
        larger(self.clear, larger(self.before_crowded, self.after_crowded))
    }
}

/// Cheaper than `f64::max`, which must look for NaN.
fn larger(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

pub struct Paths<'a> {
    graph: &'a Graph,
    window: i32,
    /// For each cell, a row for each arriving link and a column for each leaving one.
    gains: Vec<Vec<Gain>>,
    /// Where each link's counts begin among the values.
    offsets: Vec<usize>,
    /// The best value of the products before each link.
    so_far: Vec<States>,
    /// The best value of a whole chain of 1, 2, ... products.
    pub best: Vec<f64>,
}

impl<'a> Paths<'a> {
    /// The chains of up to `most` products, each up to `play` steps above the start of its cell.
    pub fn new(graph: &'a Graph, lattice: &Lattice, mismatch: &mut Mismatch, play: i32, most: usize) -> Self {
        let (window, links) = (lattice.window, &graph.links);
        let gains_in = |cell: &Cell| {
            let upper = |link: &Link| Side::upper(lattice, link.to, cell.position, play);
            let uppers: Vec<_> = links[cell.leaving.clone()].iter().map(upper).collect();
            let mut gains = Vec::with_capacity(cell.arriving.len() * uppers.len());
            for &link in &cell.arriving {
                let lower = Side::lower(lattice, links[link].from, cell.position, play);
                gains.extend(uppers.iter().map(|upper| gain(&lower, upper, window, mismatch)));
            }
            gains
        };
        let gains = graph.cells.iter().map(gains_in).collect();
        let mut total = 0;
        let offsets = links.iter().map(|link| (total, total += link.counts.len()).0).collect();
        let mut paths =
            Self { graph, window, gains, offsets, so_far: vec![States::NEVER; total], best: vec![] };
        paths.best = (0..most).map(|count| paths.add_product(count)).collect();
        paths
    }

    fn slot(&self, link: usize, count: usize) -> Option<usize> {
        let counts = &self.graph.links[link].counts;
        counts.contains(&count).then(|| self.offsets[link] + count - counts.start)
    }

    /// The slot of the link by which a chain of `count` products ends in `cell`, or breaks off after it.
    fn end_slot(&self, cell: &Cell, count: usize) -> Option<usize> {
        self.slot(cell.leaving.start, count).filter(|_| self.graph.links[cell.leaving.start].to.is_none())
    }

    /// Extends the chains of `count` products by one, and returns the best that end there.
    fn add_product(&mut self, count: usize) -> f64 {
        let Graph { cells, links, .. } = self.graph;
        let (mut behind, mut apart) = (cells.iter().peekable(), if count == 0 { 0.0 } else { NEVER });
        let (mut best, mut next) = (NEVER, Vec::new());
        for (cell, gains) in cells.iter().zip(&self.gains) {
            while let Some(far) = behind.next_if(|far| far.position + self.window < cell.position) {
                apart =
                    larger(apart, self.end_slot(far, count).map_or(NEVER, |slot| self.so_far[slot].clear));
            }
            next.clear();
            for (&link, row) in cell.arriving.iter().zip(gains.chunks(cell.leaving.len())) {
                let Some(slot) = self.slot(link, count) else { continue };
                if links[link].from.is_none() {
                    self.so_far[slot].clear = apart;
                }
                let before = self.so_far[slot];
                if before.best() > NEVER {
                    next.resize(row.len(), States::NEVER);
                    next.iter_mut().zip(row).for_each(|(after, &gain)| step_on(before, gain, after));
                }
            }
            for (link, &after) in cell.leaving.clone().zip(&next) {
                if let Some(slot) = self.slot(link, count + 1) {
                    self.so_far[slot] = after;
                }
            }
            best = larger(best, self.end_slot(cell, count + 1).map_or(NEVER, |slot| self.so_far[slot].clear));
        }
        best
    }

    /// The links on chains worth more than `floor`, among those whose `ceilings` are above it too.
    pub fn links_above(&self, floor: f64, ceilings: &[f64]) -> Vec<Link> {
        let Graph { cells, links, .. } = self.graph;
        let mut to_come = vec![States::NEVER; self.so_far.len()];
        let mut kept: Vec<_> = links.iter().map(|link| Link { counts: 0..0, ..*link }).collect();
        let mut keep = |link: usize, count: usize| {
            kept[link].counts = count..kept[link].counts.end.max(count + 1);
        };
        let mut next = Vec::new();
        for (count, &ceiling) in ceilings.iter().enumerate().rev() {
            let (mut ahead, mut apart) =
                (cells.iter().rev().peekable(), if ceiling > floor { 0.0 } else { NEVER });
            for (cell, gains) in cells.iter().zip(&self.gains).rev() {
                while let Some(far) = ahead.next_if(|far| far.position > cell.position + self.window) {
                    let start = far.arriving.first().filter(|&&link| links[link].from.is_none());
                    let slot = start.and_then(|&link| self.slot(link, count + 1));
                    apart = larger(apart, slot.map_or(NEVER, |slot| to_come[slot].clear));
                }
                if let Some(slot) = self.end_slot(cell, count + 1) {
                    to_come[slot].clear = apart;
                    if self.so_far[slot].clear + apart > floor {
                        keep(cell.leaving.start, count + 1);
                    }
                }
                next.clear();
                for (&link, row) in cell.arriving.iter().zip(gains.chunks(cell.leaving.len())) {
                    let Some(slot) = self.slot(link, count).filter(|&slot| self.so_far[slot].best() > NEVER)
                    else {
                        continue;
                    };
                    if next.is_empty() {
                        let after =
                            |link| self.slot(link, count + 1).map_or(States::NEVER, |slot| to_come[slot]);
                        next.extend(cell.leaving.clone().map(after));
                    }
                    let mut rest = States::NEVER;
                    next.iter().zip(row).for_each(|(&after, &gain)| step_back(&mut rest, gain, after));
                    to_come[slot] = rest;
                    if joined(self.so_far[slot], rest) > floor {
                        keep(link, count);
                    }
                }
            }
        }
        kept.retain(|link| !link.counts.is_empty());
        kept
    }
}

fn step_on(before: States, gain: Gain, after: &mut States) {
    let raise = |value: &mut f64, one, other| *value = larger(*value, larger(one, other));
    match gain {
        Gain::Crowded(gain) => {
            raise(&mut after.after_crowded, before.before_crowded + gain, before.after_crowded + gain);
        }
        Gain::Clear([clear, crowded]) => {
            raise(&mut after.clear, before.clear + clear[0], before.after_crowded + crowded[0]);
            raise(&mut after.before_crowded, before.clear + clear[1], before.after_crowded + crowded[1]);
        }
    }
}

fn step_back(before: &mut States, gain: Gain, after: States) {
    let raise = |value: &mut f64, one, other| *value = larger(*value, larger(one, other));
    match gain {
        Gain::Crowded(gain) => {
            raise(&mut before.before_crowded, gain + after.after_crowded, NEVER);
            raise(&mut before.after_crowded, gain + after.after_crowded, NEVER);
        }
        Gain::Clear([clear, crowded]) => {
            raise(&mut before.clear, clear[0] + after.clear, clear[1] + after.before_crowded);
            raise(&mut before.after_crowded, crowded[0] + after.clear, crowded[1] + after.before_crowded);
        }
    }
}

fn joined(before: States, after: States) -> f64 {
    let crowded =
        larger(before.before_crowded + after.before_crowded, before.after_crowded + after.after_crowded);
    larger(before.clear + after.clear, crowded)
}
