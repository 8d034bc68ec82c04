//! Lemma 2 of Gaur and Honhon: who gets what when the retailer sees every customer before serving any.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::{Result, require};
use crate::priority::ranked;
use crate::runtime::Stop;

/// Customers of type (l, i), who accept any of `length` products from `first` on.
#[derive(Clone, Copy, Debug)]
pub struct CustomerType {
    pub length: usize,
    pub first: usize,
    pub customers: u64,
}

/// Units of one product given to one type, which is named by its place in the list of types.
#[derive(Debug, PartialEq, Eq)]
pub struct Sale {
    pub customer_type: usize,
    pub product: usize,
    pub units: u64,
}

/// An allocation with the greatest total margin. With equal margins it is that of Lemma 2.
pub fn allocate(
    quantities: &[u64],
    margins: &[f64],
    types: &[CustomerType],
    stop: &Stop,
) -> Result<Vec<Sale>> {
    let products = quantities.len();
    require(margins.len() == products, "quantities and margins differ in length")?;
    let fits =
        |kind: &CustomerType| kind.first < products && (1..=products - kind.first).contains(&kind.length);
    require(types.iter().all(fits), "a customer type names a product that does not exist")?;
    let mut by_first: Vec<usize> = (0..types.len()).collect();
    by_first.sort_by_key(|&kind| types[kind].first);

    // The sales that are possible together form a polymatroid, so each product in turn may sell as many
    // units as it adds to the maximum matching of those before it.
    let (mut stock, mut sold) = (vec![0; products], 0);
    for product in ranked(margins) {
        stop.check()?;
        stock[product] = quantities[product];
        let total: u64 = greedy(&stock, types, &by_first).iter().map(|sale| sale.units).sum();
        (stock[product], sold) = (total - sold, total);
    }
    Ok(greedy(&stock, types, &by_first))
}

/// Products in turn serve the types with the least remaining flexibility. It is a maximum matching.
fn greedy(stock: &[u64], types: &[CustomerType], by_first: &[usize]) -> Vec<Sale> {
    let mut unserved: Vec<u64> = types.iter().map(|kind| kind.customers).collect();
    let mut arriving = by_first.iter().copied().peekable();
    let (mut waiting, mut sales) = (BinaryHeap::new(), Vec::new());
    for (product, &quantity) in stock.iter().enumerate() {
        while let Some(kind) = arriving.next_if(|&kind| types[kind].first == product) {
            waiting.push((Reverse(product + types[kind].length), product, kind));
        }
        let mut left = quantity;
        while let Some(&(Reverse(end), _, customer_type)) = waiting.peek().filter(|_| left > 0) {
            let units = if end > product { left.min(unserved[customer_type]) } else { 0 };
            if units == 0 {
                waiting.pop();
            } else {
                left -= units;
                unserved[customer_type] -= units;
                sales.push(Sale { customer_type, product, units });
            }
        }
    }
    sales
}

#[cfg(test)]
mod tests {
    use rand_xoshiro::SplitMix64;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::*;

    /// The best total margin, by trying every product, and none, for each customer.
    fn by_enumeration(stock: &mut [u64], margins: &[f64], customers: &[CustomerType]) -> f64 {
        let Some((customer, rest)) = customers.split_first() else { return 0.0 };
        let mut best = by_enumeration(stock, margins, rest);
        for product in customer.first..customer.first + customer.length {
            if stock[product] > 0 {
                stock[product] -= 1;
                best = best.max(margins[product] + by_enumeration(stock, margins, rest));
                stock[product] += 1;
            }
        }
        best
    }

    #[test]
    fn the_allocation_is_as_good_as_any() {
        let mut random = SplitMix64::seed_from_u64(1);
        let mut below = |limit: usize| random.next_u32() as usize % limit;
        for case in 0..500 {
            let mut stock: Vec<u64> = (0..4).map(|_| below(3) as u64).collect();
            let margins: Vec<f64> = (0..4).map(|_| 2.0 - below(1 + case % 5) as f64).collect();
            let mut customer = || {
                let first = below(4);
                CustomerType { first, length: 1 + below(4 - first), customers: 1 }
            };
            let types: Vec<_> = (0..6).map(|_| customer()).collect();
            let sales = allocate(&stock, &margins, &types, &Stop::default()).unwrap();
            let earned: f64 = sales.iter().map(|sale| sale.units as f64 * margins[sale.product]).sum();
            assert!((earned - by_enumeration(&mut stock, &margins, &types)).abs() < 1e-12, "{case}");
        }
    }

    #[test]
    fn a_type_beyond_the_last_product_is_an_error() {
        let types = [CustomerType { length: 2, first: 1, customers: 1 }];
        assert!(allocate(&[1, 1], &[1.0, 1.0], &types, &Stop::default()).is_err());
    }
}
