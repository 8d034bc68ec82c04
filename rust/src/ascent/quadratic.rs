//! The best step on a concave quadratic model with kinks and walls.
//!
//! A row is a linear function of the step. Past 0 it costs its bend per unit (a kink) or is forbidden (a wall).
//! The dual has one bounded multiplier a row, and is solved by an active set that grows only as rows are hit.

use super::geometry::ON_KINK;

struct Row {
    end: usize,
    /// The row's value before the step.
    excess: f64,
    /// The range of its multiplier, measured from the value that the gradient already includes.
    range: [f64; 2],
    kink: bool,
}

#[derive(Default)]
pub struct Rows {
    rows: Vec<Row>,
    entries: Vec<(usize, f64)>,
}

impl Rows {
    pub fn with_capacity(variables: usize) -> Self {
        Self { rows: Vec::with_capacity(6 * variables), entries: Vec::with_capacity(10 * variables) }
    }

    fn push(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        excess: f64,
        range: [f64; 2],
        kink: bool,
    ) {
        self.entries.extend(entries);
        self.rows.push(Row { end: self.entries.len(), excess, range, kink });
    }

    /// A kink that bends the other way (`bend <= 0`) attracts no optimum, and is left out.
    pub fn kink(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, excess: f64, bend: f64) {
        if bend > 0.0 {
            self.push(entries, excess, if excess >= -ON_KINK { [-bend, 0.0] } else { [0.0, bend] }, true);
        }
    }

    /// A wall whose multiplier the gradient already includes at `price`. Returns the row's number.
    pub fn wall(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        excess: f64,
        price: f64,
    ) -> usize {
        self.push(entries, excess.min(0.0), [-price, f64::INFINITY], false);
        self.rows.len() - 1
    }

    fn entries(&self, row: usize) -> &[(usize, f64)] {
        &self.entries[row.checked_sub(1).map_or(0, |before| self.rows[before].end)..self.rows[row].end]
    }

    fn dot(&self, row: usize, vector: &[f64]) -> f64 {
        self.entries(row).iter().map(|&(index, weight)| weight * vector[index]).sum()
    }

    pub fn subtract(&self, row: usize, amount: f64, vector: &mut [f64]) {
        self.entries(row).iter().for_each(|&(index, weight)| vector[index] -= amount * weight);
    }

    /// Changes `gradient` to what it would be on the sides of the kinks where `step` lands.
    pub fn cross(&self, step: &[f64], gradient: &mut [f64]) {
        for (number, row) in self.rows.iter().enumerate().filter(|(_, row)| row.kink) {
            let past = row.excess + self.dot(number, step) >= -ON_KINK;
            self.subtract(number, row.range[usize::from(past)], gradient);
        }
    }
}

/// A symmetric matrix: the inverse of the model's curvature, or of the active rows' products.
#[derive(Clone)]
pub struct Inverse {
    size: usize,
    cells: Vec<f64>,
}

impl Inverse {
    pub fn diagonal(curvatures: &[f64]) -> Self {
        let size = curvatures.len();
        let mut cells = vec![0.0; size * size];
        curvatures.iter().enumerate().for_each(|(i, curvature)| cells[i * size + i] = 1.0 / curvature);
        Self { size, cells }
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &[f64] {
        &self.cells[index * self.size..][..self.size]
    }

    #[inline(always)]
    fn times(&self, entries: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for (index, weight) in entries {
            add(&mut product, weight, self.row(index));
        }
        product
    }

    #[inline(always)]
    fn add_outer(&mut self, weight: f64, left: &[f64], right: &[f64]) {
        for (index, &factor) in left.iter().enumerate() {
            add(&mut self.cells[index * self.size..][..self.size], weight * factor, right);
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.cells.iter_mut().for_each(|cell| *cell *= factor);
    }

    /// Adds `curvature` along a direction (Sherman and Morrison's formula).
    pub fn stiffen(&mut self, curvature: f64, direction: &[(usize, f64)]) {
        let image = self.times(direction.iter().copied());
        let along: f64 = direction.iter().map(|&(index, weight)| weight * image[index]).sum();
        self.add_outer(-curvature / (1.0 + curvature * along), &image, &image);
    }

    /// The BFGS update for a step over which the gradient fell by `fall`, where the model expected `expected`.
    /// Powell's damping keeps the model concave where profit is not.
    pub fn learn(&mut self, step: &[f64], mut fall: Vec<f64>, expected: &[f64]) {
        let (predicted, seen) = (dot(step, expected), dot(step, &fall));
        if seen < 0.25 * predicted {
            let trust = 0.75 * predicted / (predicted - seen);
            fall.iter_mut()
                .zip(expected)
                .for_each(|(fall, prior)| *fall = trust * *fall + (1.0 - trust) * prior);
        }
        let (image, bend) = (self.times(fall.iter().copied().enumerate()), dot(step, &fall));
        if predicted > 0.0 && bend > 1e-200 {
            let mut blend = vec![0.0; self.size];
            add(&mut blend, f64::midpoint(1.0, dot(&fall, &image) / bend), step);
            add(&mut blend, -1.0, &image);
            self.add_outer(1.0 / bend, &blend, step);
            self.add_outer(1.0 / bend, step, &blend);
        }
    }
}

pub struct Step {
    pub direction: Vec<f64>,
    /// The gradient less the rows' pull: the curvature times `direction`.
    pub residual: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// What the model expects the step to gain.
    pub gain: f64,
}

/// The rows that the step is held on.
#[derive(Default)]
struct Active {
    rows: Vec<usize>,
    /// The model's inverse times each row.
    images: Vec<Vec<f64>>,
    /// The inverse of the matrix of each row times each image.
    inverse: Vec<Vec<f64>>,
}

impl Active {
    fn enter(&mut self, row: usize, image: Vec<f64>, mut shares: Vec<f64>, curvature: f64) {
        shares.push(-1.0);
        self.inverse.push(Vec::with_capacity(2 * shares.len()));
        for (line, &share) in self.inverse.iter_mut().zip(&shares) {
            line.resize(shares.len(), 0.0);
            add(line, share / curvature, &shares);
        }
        self.rows.push(row);
        self.images.push(image);
    }

    fn leave(&mut self, at: usize) {
        let pivot = self.inverse.swap_remove(at);
        for line in &mut self.inverse {
            let factor = -line[at] / pivot[at];
            add(line, factor, &pivot);
            line.swap_remove(at);
        }
        self.rows.swap_remove(at);
        self.images.swap_remove(at);
    }
}

pub fn best_step(model: &Inverse, gradient: &[f64], rows: &Rows) -> Step {
    let count = rows.rows.len();
    let mut direction = model.times(gradient.iter().copied().enumerate());
    let (mut multipliers, mut held, mut active) = (vec![0.0; count], vec![false; count], Active::default());
    let room = |row: usize, multiplier: f64, rising: bool| {
        (rows.rows[row].range[usize::from(rising)] - multiplier).abs()
    };
    let mut entering = None;
    for _ in 0..2 * count + 8 {
        let excess = |row: usize| rows.rows[row].excess + rows.dot(row, &direction);
        let worst = || {
            let open = (0..count).filter(|&row| !held[row]).map(|row| (row, excess(row)));
            let wrong =
                open.filter(|&(row, by)| by.abs() > 1e-11 && room(row, multipliers[row], by > 0.0) > 0.0);
            wrong.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|(row, _)| row)
        };
        let Some(row) = entering.take().or_else(worst) else { break };
        let (excess, image) = (excess(row), model.times(rows.entries(row).iter().copied()));

        // Moving this multiplier by 1 moves the held rows' by -shares, and the step by -shift.
        let (mut shares, mut shift) = (vec![0.0; active.rows.len()], image.clone());
        for (&other, line) in active.rows.iter().zip(&active.inverse) {
            add(&mut shares, rows.dot(other, &image), line);
        }
        for (&share, other) in shares.iter().zip(&active.images) {
            add(&mut shift, -share, other);
        }
        let (curvature, rising) = (rows.dot(row, &shift), excess > 0.0);
        let to_zero =
            if curvature > 1e-10 * rows.dot(row, &image) { excess.abs() / curvature } else { f64::INFINITY };
        let to_bound = room(row, multipliers[row], rising);
        let (mut length, mut leaving) = (to_zero.min(to_bound), None);
        for (at, (&other, &share)) in active.rows.iter().zip(&shares).enumerate() {
            let limit = room(other, multipliers[other], rising == (share < 0.0)) / share.abs();
            if limit < length && share.abs() > 1e-12 {
                (length, leaving) = (limit, Some(at));
            }
        }
        if length.is_infinite() {
            held[row] = true;
            continue;
        }

        let change = length.copysign(excess);
        multipliers[row] += change;
        active.rows.iter().zip(&shares).for_each(|(&other, share)| multipliers[other] -= change * share);
        add(&mut direction, -change, &shift);
        if let Some(at) = leaving {
            let other = active.rows[at];
            multipliers[other] = rows.rows[other].range[usize::from(rising == (shares[at] < 0.0))];
            (held[other], entering) = (false, Some(row));
            active.leave(at);
        } else if to_bound <= to_zero {
            multipliers[row] = rows.rows[row].range[usize::from(rising)];
        } else {
            held[row] = true;
            active.enter(row, image, shares, curvature);
        }
    }

    let (mut residual, mut gain) = (gradient.to_vec(), 0.0);
    for (row, &multiplier) in multipliers.iter().enumerate().filter(|&(_, &multiplier)| multiplier != 0.0) {
        rows.subtract(row, multiplier, &mut residual);
        gain -= multiplier * rows.rows[row].excess;
    }
    Step { gain: gain + dot(&residual, &direction) / 2.0, direction, residual, multipliers }
}

#[inline(always)]
pub fn add(target: &mut [f64], weight: f64, source: &[f64]) {
    for (sum, term) in target.iter_mut().zip(source) {
        *sum += weight * term;
    }
}

pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kink_holds_the_step_unless_its_bend_is_too_weak() {
        // Maximise 4x + 2y - (x^2 + y^2) / 2 - bend * max(0, x + y - 1), with y >= 0.
        let solve = |bend| {
            let mut rows = Rows::default();
            rows.kink([(0, 1.0), (1, 1.0)], -1.0, bend);
            rows.wall([(1, -1.0)], 0.0, 0.0);
            let step = best_step(&Inverse::diagonal(&[1.0, 1.0]), &[4.0, 2.0], &rows);
            [step.direction[0], step.direction[1], step.gain]
        };
        for (bend, expected) in [(9.0, [1.0, 0.0, 3.5]), (1.0, [3.0, 1.0, 6.0])] {
            assert!(
                solve(bend).iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-12)
            );
        }
    }
}
