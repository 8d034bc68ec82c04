//! The sales accounts of `L` seasons at a time, under all three kinds of substitution.

use super::assortment::Assortment;
use super::controlled::Allocator;
use super::row::{Count, Row};

/// One value each for static, dynamic and retailer-controlled substitution, in that order.
pub type ByRegime<T> = [T; 3];

/// A row for each product.
pub struct Sales<T, const L: usize> {
    pub all: Vec<Row<T, L>>,
    pub first_choice: Vec<Row<T, L>>,
}

impl<T: Count, const L: usize> Sales<T, L> {
    fn new(products: usize) -> Self {
        Self { all: vec![Row::splat(0); products], first_choice: vec![Row::splat(0); products] }
    }
}

/// What one product did under one regime, summed over seasons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProductTotals {
    pub sales: u64,
    pub first_choice_sales: u64,
    pub sellouts: u64,
}

/// Sums over seasons. They are integers, so the order of adding them does not matter.
#[derive(Debug, PartialEq, Eq)]
pub struct Totals {
    pub customers: u64,
    /// Customers with a product within their tolerance.
    pub suited: u64,
    pub products: ByRegime<Vec<ProductTotals>>,
}

impl Totals {
    pub(super) fn add(&mut self, other: &Self) {
        self.customers += other.customers;
        self.suited += other.suited;
        for (ours, theirs) in self.products.iter_mut().flatten().zip(other.products.iter().flatten()) {
            ours.sales += theirs.sales;
            ours.first_choice_sales += theirs.first_choice_sales;
            ours.sellouts += theirs.sellouts;
        }
    }
}

/// An engine fills in `below` and `dynamic`. The other two regimes follow from `below` alone.
pub struct Accounts<'a, T, const L: usize> {
    assortment: &'a Assortment,
    /// The number of customers below each mark.
    pub below: Vec<Row<T, L>>,
    pub dynamic: Sales<T, L>,
    unsubstituted: Vec<Row<T, L>>,
    controlled: Sales<T, L>,
    allocator: Allocator<T, L>,
    pub totals: Totals,
}

impl<'a, T: Count, const L: usize> Accounts<'a, T, L> {
    pub fn new(assortment: &'a Assortment) -> Self {
        let products = assortment.products();
        Self {
            assortment,
            below: vec![Row::splat(0); assortment.marks.points.len()],
            dynamic: Sales::new(products),
            unsubstituted: vec![Row::splat(0); products],
            controlled: Sales::new(products),
            allocator: Allocator::new(products),
            totals: Totals {
                customers: 0,
                suited: 0,
                products: [(); 3].map(|()| vec![ProductTotals::default(); products]),
            },
        }
    }

    /// Starts `L` new seasons. A lane that gets no customers adds nothing to the totals.
    #[inline(always)]
    pub fn open(&mut self) {
        for rows in [&mut self.below, &mut self.dynamic.all, &mut self.dynamic.first_choice] {
            rows.fill(Row::splat(0));
        }
    }

    /// Adds the seasons to the totals, and returns their profits.
    #[inline(always)]
    pub fn close(&mut self, customers: &Row<T, L>) -> ByRegime<[f64; L]> {
        let assortment = self.assortment;
        let mut suited = Row::<T, L>::splat(0);
        for (product, reach) in assortment.marks.products.iter().enumerate() {
            let demand = self.below[reach.first_high] - self.below[reach.first_low];
            self.unsubstituted[product] = demand.min(Row::splat(assortment.quantities[product]));
            suited = suited + demand;
        }
        self.allocator.allocate(assortment, &self.below, &mut self.controlled);
        self.totals.customers += customers.sum();
        self.totals.suited += suited.sum();

        let regimes = [
            (&self.unsubstituted, &self.unsubstituted),
            (&self.dynamic.all, &self.dynamic.first_choice),
            (&self.controlled.all, &self.controlled.first_choice),
        ];
        let mut profits = [[0.0; L]; 3];
        for (regime, (sales, first_choice)) in regimes.into_iter().enumerate() {
            for (product, totals) in self.totals.products[regime].iter_mut().enumerate() {
                totals.sales += sales[product].sum();
                totals.first_choice_sales += first_choice[product].sum();
                totals.sellouts += sales[product].matches(Row::splat(assortment.quantities[product]));
            }
            profits[regime] = assortment.profit(sales);
        }
        profits
    }
}
