//! Sums of columns, so that a formulation's rows read as they are printed.

use std::ops::{Add, Mul, Sub};

use crate::backend::Row;

#[derive(Clone, Debug, Default)]
pub(super) struct Affine {
    terms: Vec<(usize, f64)>,
    constant: f64,
}

impl Affine {
    pub fn column(column: usize) -> Affine {
        Affine { terms: vec![(column, 1.0)], constant: 0.0 }
    }

    pub fn constant(constant: f64) -> Affine {
        Affine { terms: Vec::new(), constant }
    }

    pub fn at_least(self, other: Affine) -> Row {
        let difference = self - other;
        Row::new(0.0 - difference.constant, difference.terms, f64::INFINITY)
    }

    pub fn equals(self, other: Affine) -> Row {
        let row = self.at_least(other);
        Row { upper: row.lower, ..row }
    }
}

impl Add for Affine {
    type Output = Affine;
    fn add(mut self, other: Affine) -> Affine {
        self.terms.extend(other.terms);
        Affine { terms: self.terms, constant: self.constant + other.constant }
    }
}

impl Sub for Affine {
    type Output = Affine;
    fn sub(self, other: Affine) -> Affine {
        self + -1.0 * other
    }
}

impl Mul<Affine> for f64 {
    type Output = Affine;
    fn mul(self, mut sum: Affine) -> Affine {
        sum.terms.iter_mut().for_each(|term| term.1 *= self);
        Affine { terms: sum.terms, constant: self * sum.constant }
    }
}
