//! Many seasons at once, one in each byte of a vector, with no branch that depends on a customer.
//!
//! Every customer is offered to every product, so this engine is for plans of up to a few dozen.

use std::cell::Cell;
use std::hint::black_box;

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
    width: B,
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
    /// The marks that have cells on both sides, and the place of the first of them among all marks.
    marks: Vec<V::Bytes>,
    first_mark: usize,
    products: Vec<Product<V::Bytes>>,
    /// The most later products that take customers from any one, or 1 if none does.
    depth: usize,
    /// At `j * depth + k`: the width of product `j`'s interval while `j + k + 1` is the next in stock.
    widths: Vec<V::Bytes>,
    /// For each product, and for `depth` more that are never in stock.
    in_stock: Vec<Cell<V::Mask>>,
    batch: Vec<V::Bytes>,
}

impl<'a, V: Vectors<L>, const L: usize> Lanes<'a, V, L> {
    pub fn new(vectors: V, assortment: &'a Assortment, cells: &'a Cells) -> Self {
        let (borders, zero) = (&assortment.borders, vectors.splat(0));
        let at = |border| vectors.splat(cells.below(border));
        let between = |low, high| vectors.splat(cells.below(high) - cells.below(low));
        let product = |j: usize| {
            let (low, (first_low, first_high)) = (borders.low[j], borders.first_choice(j));
            Product {
                low: at(low),
                width: between(low, borders.high[j]),
                first_low: at(first_low),
                first_width: between(first_low, first_high),
                left: zero,
                first_choice_sales: zero,
            }
        };
        let (products, depth, marks) =
            (borders.products(), borders.rivals().max(1), &assortment.marks.points);
        let widths = |j| (1..=depth).map(move |k| between(borders.low[j], borders.upper(j, j + k)));
        let first_mark = marks.partition_point(|&mark| cells.below(mark) == 0);
        let inner = marks[first_mark..].iter().take_while(|&&mark| cells.below(mark) < cells.count());
        Self {
            vectors,
            assortment,
            cells,
            search: vectors.search(cells),
            marks: inner.map(|&mark| at(mark)).collect(),
            first_mark,
            products: (0..products).map(product).collect(),
            depth,
            widths: (0..products).flat_map(widths).collect(),
            in_stock: vec![Cell::new(vectors.less(zero, zero)); products + depth],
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
    fn count<T: Count>(&self, length: usize, customers: [u8; L], below: &mut [Row<T, L>]) {
        const TOGETHER: usize = 4;
        let v = self.vectors;
        let one = black_box(v.splat(1));
        let (below, above_all) = below[self.first_mark..].split_at_mut(self.marks.len());
        for below in above_all {
            *below = *below + Row::widen(customers);
        }
        for (marks, below) in self.marks.chunks(TOGETHER).zip(below.chunks_mut(TOGETHER)) {
            let (mut limits, mut counts) = ([v.splat(0); TOGETHER], [v.splat(0); TOGETHER]);
            for (k, limit) in limits.iter_mut().enumerate() {
                *limit = marks[k.min(marks.len() - 1)];
            }
            for &cells in &self.batch[..length] {
                for k in 0..TOGETHER {
                    counts[k] = v.add_where(v.less(cells, limits[k]), counts[k], one);
                }
            }
            for (below, count) in below.iter_mut().zip(counts) {
                *below = *below + Row::widen(v.store(count));
            }
        }
    }

    /// Offers each customer to the products from left to right. The first in stock whose borders hold them sells.
    #[inline(always)]
    fn sell(&mut self, length: usize, depth: usize) {
        let v = self.vectors;
        let (zero, one, minus_one) = (v.splat(0), black_box(v.splat(1)), black_box(v.splat(u8::MAX)));
        for &cells in &self.batch[..length] {
            let mut served = v.less(zero, zero);
            let neighbours = self.in_stock.windows(depth + 1).zip(self.widths.chunks_exact(depth));
            for (product, (in_stock, widths)) in self.products.iter_mut().zip(neighbours) {
                let mut width = product.width;
                for k in (0..depth).rev() {
                    width = v.select(in_stock[k + 1].get(), widths[k], width);
                }
                // Subtraction wraps, so one comparison tests both ends of an interval.
                let suits = v.both(in_stock[0].get(), v.less(v.sub(cells, product.low), width));
                let buys = v.unless(suits, served);
                served = v.either(served, suits);
                let wanted = v.less(v.sub(cells, product.first_low), product.first_width);
                product.first_choice_sales =
                    v.add_where(v.both(buys, wanted), product.first_choice_sales, one);
                product.left = v.add_where(buys, product.left, minus_one);
                in_stock[0].set(v.less(zero, product.left));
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
        while to_come.largest() > 0 {
            stop.check()?;
            let coming = to_come.narrow(BATCH);
            to_come = to_come - Row::widen(coming);
            let length = self.draw(&mut streams, coming);
            self.count(length, coming, &mut accounts.below);
            // A batch cannot sell more than a byte of any stock, so no more is put out.
            for (j, product) in self.products.iter_mut().enumerate() {
                let put_out = (Row::splat(quantities[j]) - accounts.dynamic.all[j]).narrow(BATCH);
                accounts.dynamic.all[j] = accounts.dynamic.all[j] + Row::widen(put_out);
                (product.left, product.first_choice_sales) = (v.load(put_out), v.splat(0));
                self.in_stock[j].set(v.less(v.splat(0), product.left));
            }
            // A constant depth unrolls the innermost loop.
            match self.depth {
                1 => self.sell(length, 1),
                2 => self.sell(length, 2),
                3 => self.sell(length, 3),
                depth => self.sell(length, depth),
            }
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
