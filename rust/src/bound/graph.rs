//! The cells in which neighbouring products may still lie.

use std::ops::Range;

use super::lattice::Lattice;

/// Two neighbours' cells, by their lower ends. `None` is a neighbour too far off to overlap, or none at all.
#[derive(Clone)]
pub struct Link {
    pub from: Option<i32>,
    pub to: Option<i32>,
    /// How many products may come before `to`.
    pub counts: Range<usize>,
}

/// A cell, with the links that touch it as indices.
pub struct Cell {
    pub position: i32,
    pub arriving: Vec<usize>,
    pub leaving: Range<usize>,
}

pub struct Graph {
    /// The steps in a cell.
    pub width: i32,
    pub links: Vec<Link>,
    pub cells: Vec<Cell>,
}

impl Graph {
    /// Every way to place up to `most` products, in cells half a window wide.
    pub fn all(lattice: &Lattice, most: usize) -> Self {
        let (width, mut links) = (lattice.window / 2, Vec::new());
        for cell in (-lattice.window..lattice.end).step_by(width as usize) {
            links.push(Link { from: None, to: Some(cell), counts: 0..most });
            links.push(Link { from: Some(cell), to: None, counts: 1..most + 1 });
            let neighbours = (0..=2).map(|cells| cell + cells * width).filter(|&next| next < lattice.end);
            links.extend(neighbours.map(|next| Link { from: Some(cell), to: Some(next), counts: 1..most }));
        }
        Self::new(width, links)
    }

    /// The same placements as `links` allow, in cells half as wide as `width`.
    pub fn halved(links: &[Link], width: i32, window: i32) -> Self {
        let width = width / 2;
        let mut halves = Vec::with_capacity(4 * links.len());
        for link in links {
            let mut add = |from, to| halves.push(Link { from, to, counts: link.counts.clone() });
            for (lower, upper) in [(0, 0), (0, width), (width, 0), (width, width)] {
                match (link.from.map(|cell| cell + lower), link.to.map(|cell| cell + upper)) {
                    (Some(from), Some(to)) if to < from => {}
                    (Some(from), Some(to)) if to > from + window => {
                        add(Some(from), None);
                        add(None, Some(to));
                    }
                    (from, to) => add(from, to),
                }
            }
        }
        Self::new(width, halves)
    }

    fn new(width: i32, mut links: Vec<Link>) -> Self {
        links.retain(|link| !link.counts.is_empty());
        links.sort_by_key(|link| (link.from, link.to));
        links.dedup_by(|link, kept| {
            let same = (link.from, link.to) == (kept.from, kept.to);
            if same {
                kept.counts = kept.counts.start.min(link.counts.start)..kept.counts.end.max(link.counts.end);
            }
            same
        });
        let (mut cells, mut start) = (Vec::new(), 0);
        for run in links.chunk_by(|one, next| one.from == next.from) {
            let leaving = start..start + run.len();
            start = leaving.end;
            cells.extend(run[0].from.map(|position| Cell { position, arriving: Vec::new(), leaving }));
        }
        for (index, link) in links.iter().enumerate() {
            if let Ok(cell) = cells.binary_search_by_key(&link.to, |cell| Some(cell.position)) {
                cells[cell].arriving.push(index);
            }
        }
        Self { width, links, cells }
    }

    /// The ways through a cell, summed over the cells: once each, and once for each count.
    pub fn size(&self) -> (usize, usize) {
        self.cells.iter().fold((0, 0), |(ways, counted), cell| {
            let counts: usize = cell.arriving.iter().map(|&link| self.links[link].counts.len()).sum();
            (ways + cell.arriving.len() * cell.leaving.len(), counted + counts * cell.leaving.len())
        })
    }
}
