//! The basic variables as dense linear functions of the nonbasic ones.

/// Entries this small are rounding noise. Dropping them keeps sparse programs sparse.
const NOISE: f64 = 1e-14;

/// Independent sums, so that the compiler may vectorise a reduction.
const LANES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Row(usize),
    Column(usize),
}

/// The squared edge lengths that a pivot keeps up to date for steepest-edge pricing.
pub(super) enum Norms<'a> {
    None,
    Rows(&'a mut [f64]),
    Columns(&'a mut [f64]),
}

/// `basic[i] = Σ entry(i, j) * nonbasic[j]`. Each row of the program is a variable too, so there is
/// no constant term.
#[derive(Clone, Debug)]
pub(super) struct Dictionary {
    entries: Vec<f64>,
    pub basic: Vec<usize>,
    pub nonbasic: Vec<usize>,
    pub places: Vec<Place>,
}

impl Dictionary {
    pub fn new(columns: usize, rows: usize) -> Dictionary {
        Dictionary {
            entries: Vec::with_capacity(columns * rows),
            basic: Vec::new(),
            nonbasic: (0..columns).collect(),
            places: (0..columns).map(Place::Column).collect(),
        }
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.nonbasic.len()..][..self.nonbasic.len()]
    }

    pub fn entry(&self, row: usize, column: usize) -> f64 {
        self.entries[row * self.nonbasic.len() + column]
    }

    /// Each basic variable with its entry in this column.
    pub fn column(&self, column: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.basic.iter().enumerate().map(move |(row, &basic)| (basic, self.entry(row, column)))
    }

    /// A linear form in any variables, restated in the nonbasic ones.
    pub fn express(&self, terms: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
        let mut form = vec![0.0; self.nonbasic.len()];
        for (variable, factor) in terms.filter(|term| term.1 != 0.0) {
            match self.places[variable] {
                Place::Column(column) => form[column] += factor,
                Place::Row(row) => add_multiple(&mut form, factor, self.row(row)),
            }
        }
        form
    }

    /// Adds a basic variable that equals this form.
    pub fn push(&mut self, terms: &[(usize, f64)]) {
        self.entries.extend(self.express(terms.iter().copied()));
        self.basic.push(self.places.len());
        self.places.push(Place::Row(self.basic.len() - 1));
    }

    pub fn redefine(&mut self, row: usize, terms: &[(usize, f64)]) {
        let form = self.express(terms.iter().copied());
        self.entries[row * form.len()..][..form.len()].copy_from_slice(&form);
    }

    pub fn row_norm(&self, row: usize) -> f64 {
        1.0 + dot(self.row(row), self.row(row))
    }

    pub fn column_norms(&self) -> Vec<f64> {
        let mut norms = vec![1.0; self.nonbasic.len()];
        for row in 0..self.basic.len() {
            norms.iter_mut().zip(self.row(row)).for_each(|(norm, entry)| *norm += entry * entry);
        }
        norms
    }

    /// Exchanges a basic and a nonbasic variable.
    pub fn pivot(&mut self, row: usize, column: usize, norms: Norms) {
        let inverse = 1.0 / self.entry(row, column);
        let divide = |&entry: &f64| if entry.abs() < NOISE { 0.0 } else { -entry * inverse };
        let mut solved: Vec<f64> = self.row(row).iter().map(divide).collect();
        solved[column] = inverse;
        // Nearly all the time goes here. No fused multiply-add is used, so every processor gets
        // the same result.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || substitute(&mut self.entries, row, column, &solved, norms),
        );
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.places[self.basic[row]] = Place::Row(row);
        self.places[self.nonbasic[column]] = Place::Column(column);
    }
}

/// Puts the solved pivot row in the place of `column` in every row.
#[inline(always)]
fn substitute(entries: &mut [f64], row: usize, column: usize, solved: &[f64], norms: Norms) {
    let mut targets = Vec::with_capacity(entries.len() / solved.len());
    let mut old_row = Vec::new();
    for (index, target) in entries.chunks_exact_mut(solved.len()).enumerate() {
        let factor = std::mem::take(&mut target[column]);
        if index == row {
            old_row = target.to_vec();
            target.copy_from_slice(solved);
        } else if factor.abs() >= NOISE {
            targets.push((index, factor, target));
        }
    }
    match norms {
        Norms::None => {
            for (_, factor, target) in targets {
                add_multiple(target, factor, solved);
            }
        }
        Norms::Rows(norms) => {
            norms[row] = 1.0 + dot(solved, solved);
            for (index, factor, target) in targets {
                add_multiple(target, factor, solved);
                norms[index] = 1.0 + dot(target, target);
            }
        }
        Norms::Columns(norms) => {
            // Goldfarb and Reid's update, from each column's product with the pivot column.
            let length = 1.0 + targets.iter().map(|target| target.1 * target.1).sum::<f64>();
            let mut products = vec![0.0; solved.len()];
            add_multiples_and_multiply(&mut targets, solved, &mut products);
            norms[column] = 1.0;
            for (j, norm) in norms.iter_mut().enumerate() {
                let change =
                    solved[j] * (2.0 * products[j] + solved[j] * length) - old_row[j].powi(2);
                *norm = (*norm + change).max(1.0 + solved[j] * solved[j]);
            }
        }
    }
}

/// Adds a multiple of `source` to each row, and the same multiple of the old row to `products`.
/// Taking four rows at a time saves most of the loads and stores of the other two.
#[inline(always)]
fn add_multiples_and_multiply(
    rows: &mut [(usize, f64, &mut [f64])],
    source: &[f64],
    products: &mut [f64],
) {
    let (blocks, rest) = rows.as_chunks_mut::<4>();
    for [a, b, c, d] in blocks {
        update_four([a.1, b.1, c.1, d.1], a.2, b.2, c.2, d.2, source, products);
    }
    for (_, factor, target) in rest {
        add_multiple(products, *factor, target);
        add_multiple(target, *factor, source);
    }
}

/// The rows are separate arguments so that the compiler knows that they do not overlap.
#[inline(always)]
fn update_four(
    f: [f64; 4],
    a: &mut [f64],
    b: &mut [f64],
    c: &mut [f64],
    d: &mut [f64],
    source: &[f64],
    products: &mut [f64],
) {
    let n = source.len();
    let (a, b, c, d, products) =
        (&mut a[..n], &mut b[..n], &mut c[..n], &mut d[..n], &mut products[..n]);
    for j in 0..n {
        products[j] += (f[0] * a[j] + f[1] * b[j]) + (f[2] * c[j] + f[3] * d[j]);
        a[j] += f[0] * source[j];
        b[j] += f[1] * source[j];
        c[j] += f[2] * source[j];
        d[j] += f[3] * source[j];
    }
}

#[inline(always)]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (entry, source) in target.iter_mut().zip(source) {
        *entry += factor * source;
    }
}

#[inline(always)]
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
