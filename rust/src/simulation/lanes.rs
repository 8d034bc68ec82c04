//! Many seasons at once, one in each byte of a vector, with no branch that depends on a customer.
//!
//! Every customer is offered to every product, so this engine is for plans of up to a few dozen.

use super::accounts::Accounts;
use super::assortment::Assortment;
use super::cells::{Cells, NOBODY};
use super::row::{Count, Row};
use super::season::Engine;
use super::streams::{Key, Streams};
use super::vectors::Vectors;
use crate::error::Result;
use crate::runtime::Stop;

/// Customers are served in batches that byte counters cannot overflow in.
const BATCH: u8 = u8::MAX;

/// A product's borders, as numbers of cells, and what it has done in this batch.
struct Product<B> {
    low: B,
    /// The width of its window.
    width: B,
    /// Its width while a later product is the next in stock, for the nearest such product last.
    contested: Vec<(usize, B)>,
    first_low: B,
    first_width: B,
    left: B,
    first_choice_sales: B,
}

pub struct Lanes<'a, V: Vectors<L>, const L: usize> {
    vectors: V,
    assortment: &'a Assortment,
    cells: &'a Cells,
    search: V::Search,
    marks: Vec<V::Bytes>,
    products: Vec<Product<V::Bytes>>,
    in_stock: Vec<V::Mask>,
    batch: Vec<V::Bytes>,
}

impl<'a, V: Vectors<L>, const L: usize> Lanes<'a, V, L> {
    pub fn new(vectors: V, assortment: &'a Assortment, cells: &'a Cells) -> Self {
        let (borders, zero) = (&assortment.borders, vectors.splat(0));
        let at = |border| vectors.splat(cells.below(border));
        let between = |low, high| vectors.splat(cells.below(high) - cells.below(low));
        let product = |j: usize| {
            let (low, (first_low, first_high)) = (borders.low[j], borders.first_choice(j));
            let contested = borders.contested(j).iter().enumerate().rev();
            Product {
                low: at(low),
                width: between(low, borders.high[j]),
                contested: contested.map(|(k, &border)| (j + k + 1, between(low, border))).collect(),
                first_low: at(first_low),
                first_width: between(first_low, first_high),
                left: zero,
                first_choice_sales: zero,
            }
        };
        Self {
            vectors,
            assortment,
            cells,
            search: vectors.search(cells),
            marks: assortment.marks.points.iter().map(|&point| at(point)).collect(),
            products: (0..borders.products()).map(product).collect(),
            in_stock: vec![vectors.less(zero, zero); borders.products()],
            batch: vec![zero; BATCH.into()],
        }
    }

    /// Draws each lane's next `customers`, and returns the length of the batch.
    #[inline(always)]
    fn draw(&mut self, streams: &mut Streams<L>, customers: [u8; L]) -> usize {
        let v = self.vectors;
        let (mut fewest, mut most) = (u8::MAX, 0);
        for count in customers {
            (fewest, most) = (fewest.min(count), most.max(count));
        }
        v.draw_cells(&self.search, self.cells, streams, &mut self.batch[..most.into()]);
        for turn in fewest..most {
            let cells = &mut self.batch[usize::from(turn)];
            *cells = v.select(v.less(v.splat(turn), v.load(customers)), *cells, v.splat(NOBODY));
        }
        most.into()
    }

    /// Counts the batch's customers below each mark, several marks to a pass so that counters stay in registers.
    #[inline(always)]
    fn count<T: Count>(&self, length: usize, below: &mut [Row<T, L>]) {
        const TOGETHER: usize = 4;
        let v = self.vectors;
        for (marks, below) in self.marks.chunks(TOGETHER).zip(below.chunks_mut(TOGETHER)) {
            let (mut limits, mut counts) = ([v.splat(0); TOGETHER], [v.splat(0); TOGETHER]);
            for (k, limit) in limits.iter_mut().enumerate() {
                *limit = marks[k.min(marks.len() - 1)];
            }
            for &cells in &self.batch[..length] {
                for k in 0..TOGETHER {
                    counts[k] = v.increment(v.less(cells, limits[k]), counts[k]);
                }
            }
            for (below, count) in below.iter_mut().zip(counts) {
                *below = *below + Row::widen(v.store(count));
            }
        }
    }

    /// Offers each customer to the products from left to right. The first in stock whose borders hold them sells.
    #[inline(always)]
    fn sell(&mut self, length: usize) {
        let v = self.vectors;
        let (zero, nobody) = (v.splat(0), v.splat(NOBODY));
        let in_stock = &mut self.in_stock[..self.products.len()];
        for &cells in &self.batch[..length] {
            let mut waiting = cells;
            for (j, product) in self.products.iter_mut().enumerate() {
                let mut width = product.width;
                for &(rival, narrower) in &product.contested {
                    width = v.select(in_stock[rival], narrower, width);
                }
                // Subtraction wraps, so one comparison tests both ends of an interval.
                let buys = v.both(in_stock[j], v.less(v.sub(waiting, product.low), width));
                let wanted = v.less(v.sub(cells, product.first_low), product.first_width);
                product.first_choice_sales = v.increment(v.both(buys, wanted), product.first_choice_sales);
                product.left = v.decrement(buys, product.left);
                in_stock[j] = v.less(zero, product.left);
                waiting = v.select(buys, nobody, waiting);
            }
        }
    }
}

impl<T: Count, V: Vectors<L>, const L: usize> Engine<T, L> for Lanes<'_, V, L> {
    #[inline(always)]
    fn serve(
        &mut self,
        key: Key,
        seasons: &[u64; L],
        customers: &Row<T, L>,
        accounts: &mut Accounts<T, L>,
        stop: &Stop,
    ) -> Result<()> {
        let (v, quantities) = (self.vectors, &self.assortment.quantities);
        let mut streams = Streams::new(key, seasons);
        let mut to_come = *customers;
        accounts.open();
        while to_come.sum() > 0 {
            stop.check()?;
            let coming = to_come.narrow(BATCH);
            to_come = to_come - Row::widen(coming);
            let length = self.draw(&mut streams, coming);
            self.count(length, &mut accounts.below);
            // A batch cannot sell more than a byte of any stock, so no more is put out.
            for (j, product) in self.products.iter_mut().enumerate() {
                let put_out = (Row::splat(quantities[j]) - accounts.dynamic.all[j]).narrow(BATCH);
                accounts.dynamic.all[j] = accounts.dynamic.all[j] + Row::widen(put_out);
                (product.left, product.first_choice_sales) = (v.load(put_out), v.splat(0));
                self.in_stock[j] = v.less(v.splat(0), product.left);
            }
            self.sell(length);
            for (j, product) in self.products.iter().enumerate() {
                let sales = &mut accounts.dynamic;
                sales.all[j] = sales.all[j] - Row::widen(v.store(product.left));
                sales.first_choice[j] =
                    sales.first_choice[j] + Row::widen(v.store(product.first_choice_sales));
            }
        }
        Ok(())
    }
}
