//! Which changes of stock to try, given what a pack more or less of each product does.

/// A pack more or less of one product, with the shift of locations that best goes with it.
pub struct Probe {
    pub product: usize,
    /// Signed units.
    pub units: f64,
    /// How many times over the change can be made.
    pub most: u8,
    pub gain: f64,
    pub usage: [f64; 2],
    pub shift: Vec<f64>,
}

const MOST_CHANGED: usize = 10;

/// Probes made together, each some number of times.
#[derive(Clone, Copy, Default)]
pub struct Blend {
    parts: [(u16, u8); MOST_CHANGED],
    size: usize,
    pub gain: f64,
    usage: [f64; 2],
}

impl Blend {
    /// How many packs it adds or removes.
    pub fn packs(&self) -> usize {
        self.parts[..self.size].iter().map(|&(_, times)| usize::from(times)).sum()
    }

    pub fn parts(&self) -> impl Iterator<Item = (usize, f64)> {
        self.parts[..self.size].iter().map(|&(probe, times)| (usize::from(probe), f64::from(times)))
    }
}

/// The blends that fit within `spare`, best first by a quadratic model, from a beam search along the line.
/// `interaction(a, b)` is what making two probes together adds to their gains; `prices` rank partial blends.
pub fn promising(
    probes: &[Probe],
    interaction: impl Fn(usize, usize) -> f64,
    spare: [f64; 2],
    prices: [f64; 2],
    width: usize,
) -> Vec<Blend> {
    let merit = |blend: &Blend| blend.gain - prices[0] * blend.usage[0] - prices[1] * blend.usage[1];
    let (mut beam, mut first) = (vec![Blend::default()], 0);
    for same_product in probes.chunk_by(|a, b| a.product == b.product) {
        if beam.len() > width {
            // The empty blend keeps its place at the front.
            beam[1..].select_nth_unstable_by(width - 1, |a, b| merit(b).total_cmp(&merit(a)));
            beam.truncate(width);
        }
        for at in 0..beam.len() {
            let base = beam[at];
            for (number, probe) in (first..).zip(same_product).filter(|_| base.size < MOST_CHANGED) {
                let with_others: f64 =
                    base.parts().map(|(other, times)| times * interaction(number, other)).sum();
                let mut blend = Blend { size: base.size + 1, ..base };
                for times in 1..=probe.most {
                    blend.parts[base.size] = (number as u16, times);
                    blend.gain +=
                        probe.gain + with_others + f64::from(times - 1) * interaction(number, number);
                    blend.usage = [0, 1].map(|cap| blend.usage[cap] + probe.usage[cap]);
                    beam.push(blend);
                }
            }
        }
        first += same_product.len();
    }
    beam.retain(|blend| blend.size > 0 && blend.usage[0] <= spare[0] && blend.usage[1] <= spare[1]);
    beam.sort_unstable_by(|a, b| b.gain.total_cmp(&a.gain));
    beam
}
