//! Inverse-transform sampling: which step of a staircase a 32-bit draw falls on.

/// The number of possible draws. Draw `d` stands for the quantile `d / DRAWS`.
pub const DRAWS: f64 = (1_u64 << 32) as f64;

/// The number of draws whose quantile is below `share`.
pub fn draws_below(share: f64) -> u64 {
    (share.clamp(0.0, 1.0) * DRAWS).ceil() as u64
}

/// Rising cuts, with a guide table that starts each search next to its answer.
pub struct Steps {
    cuts: Vec<u64>,
    /// The step at the start of each run of `1 << shift` draws.
    guide: Vec<u16>,
    shift: u32,
}

impl Steps {
    pub const MAX_CUTS: usize = u16::MAX as usize;

    pub fn new(mut cuts: Vec<u64>) -> Self {
        assert!(cuts.len() <= Self::MAX_CUTS);
        cuts.push(u64::MAX);
        // With a cut in few of the runs, the search rarely takes a second step and so a wrong branch.
        let bits = (cuts.len().ilog2() + 8).min(16);
        let (mut guide, shift) = (vec![0; 1 << bits], u32::BITS - bits);
        let mut step = 0;
        for (bucket, start) in guide.iter_mut().enumerate() {
            while cuts[step] <= (bucket as u64) << shift {
                step += 1;
            }
            *start = step as u16;
        }
        Self { cuts, guide, shift }
    }

    pub fn cuts(&self) -> &[u64] {
        &self.cuts[..self.cuts.len() - 1]
    }

    /// The number of cuts at or below `draw`.
    #[inline(always)]
    pub fn find(&self, draw: u32) -> usize {
        let mut step = usize::from(self.guide[(draw >> self.shift) as usize]);
        while self.cuts[step] <= u64::from(draw) {
            step += 1;
        }
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_counts_the_cuts_at_or_below_a_draw() {
        let cuts = vec![0, 0, 5, 5, 6, 1 << 20, (1 << 20) + 1, 1 << 31, (1 << 32) - 1, 1 << 32];
        let steps = Steps::new(cuts.clone());
        for draw in cuts.iter().flat_map(|&cut| [(cut as u32).wrapping_sub(1), cut as u32]) {
            assert_eq!(steps.find(draw), cuts.iter().filter(|&&cut| cut <= u64::from(draw)).count());
        }
    }
}
