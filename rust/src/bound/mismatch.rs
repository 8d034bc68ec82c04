//! What the noise in one product's own demand must cost.

/// Counts less likely than this, beside the likeliest, are dropped.
const NEGLIGIBLE: f64 = 1e-15;
/// Means are rounded down to this many binary places.
const MEAN_BITS: u32 = 8;
const LEAST_MEAN: f64 = 1.0 / 1024.0;
const CAPTIVE_STEPS: usize = 32;

#[derive(Clone, Copy)]
pub struct Economics {
    /// r - c.
    pub underage: f64,
    /// c - v.
    pub overage: f64,
    pub fixed_cost: f64,
    pub arrivals_cv: f64,
}

/// The distribution of a number of shoppers: Poisson, or negative binomial if the rate is uncertain.
pub struct Demand {
    /// The count to which the first chance belongs.
    pub least: usize,
    pub chances: Vec<f64>,
}

impl Demand {
    pub fn new(mean: f64, cv: f64) -> Self {
        let spread = cv * cv;
        let scale = mean / (1.0 + mean * spread);
        let rise = |count: usize| scale * (1.0 + count as f64 * spread) / (count + 1) as f64;
        let mode = (mean * (1.0 - spread)).max(0.0) as usize;
        let (mut least, mut chance, mut chances) = (mode, 1.0, vec![1.0]);
        while least > 0 && chance > NEGLIGIBLE {
            least -= 1;
            chance /= rise(least);
            chances.push(chance);
        }
        chances.reverse();
        chance = 1.0;
        while chance > NEGLIGIBLE {
            chance *= rise(least + chances.len() - 1);
            chances.push(chance);
        }
        let share = chances.iter().sum::<f64>().recip();
        for chance in &mut chances {
            *chance *= share;
        }
        Self { least, chances }
    }

    pub fn chance(&self, count: usize) -> f64 {
        count.checked_sub(self.least).and_then(|index| self.chances.get(index)).copied().unwrap_or(0.0)
    }
}

/// A newsvendor's least cost of leftovers and shortages, by the captive share: the part of a shortage lost.
#[derive(Clone, Copy)]
pub struct Costs([f64; CAPTIVE_STEPS + 1]);

const NO_COSTS: Costs = Costs([0.0; CAPTIVE_STEPS + 1]);

impl Costs {
    fn new(mean: f64, economics: Economics) -> Self {
        let demand = Demand::new(mean, economics.arrivals_cv);
        let (mut above_least, mut enough, mut left_over) = (0, demand.chances[0], 0.0);
        Self(std::array::from_fn(|step| {
            let underage = economics.underage * step as f64 / CAPTIVE_STEPS as f64;
            while enough * (underage + economics.overage) < underage && above_least + 1 < demand.chances.len()
            {
                left_over += enough;
                above_least += 1;
                enough += demand.chances[above_least];
            }
            economics.overage * left_over
                + underage * (left_over + mean - (demand.least + above_least) as f64)
        }))
    }

    /// The cost is concave in the share, so a chord never exceeds it.
    pub fn at(&self, captive_share: f64) -> f64 {
        let position = captive_share * CAPTIVE_STEPS as f64;
        let step = (position as u32 as usize).min(CAPTIVE_STEPS - 1);
        self.0[step] + (position - step as f64) * (self.0[step + 1] - self.0[step])
    }
}

/// `Costs` for each mean, worked out when first needed.
pub struct Mismatch {
    pub economics: Economics,
    most_mean: f64,
    rows: Vec<Option<Box<Costs>>>,
}

impl Mismatch {
    pub fn new(economics: Economics) -> Self {
        // Beyond this, a row is slow to fill and the pooled bound has little to lose.
        let most_mean = (100.0 / economics.arrivals_cv.abs()).clamp(1.0, 1e5);
        Self { economics, most_mean, rows: vec![None; row_of(most_mean) + 1] }
    }

    /// The costs at a mean of at most `mean`. They rise with the mean, so these are never too high.
    pub fn costs(&mut self, mean: f64) -> &Costs {
        if mean < LEAST_MEAN {
            return &NO_COSTS;
        }
        let mean = f64::from_bits(mean.min(self.most_mean).to_bits() >> DROPPED_BITS << DROPPED_BITS);
        self.rows[row_of(mean)].get_or_insert_with(|| Box::new(Costs::new(mean, self.economics)))
    }
}

const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - 1 - MEAN_BITS;

fn row_of(mean: f64) -> usize {
    ((mean.to_bits() - LEAST_MEAN.to_bits()) >> DROPPED_BITS) as usize
}

/// The share of `part` in `part + rest`, and 0 if there is none of either.
pub fn share(part: f64, rest: f64) -> f64 {
    part / (part + rest + f64::MIN_POSITIVE)
}
