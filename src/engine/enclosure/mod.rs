//! Functions of (y1, y2), and rigorous enclosures of them over boxes.
//!
//! Boxes may be flat or unbounded. Every statement holds at the points of the box where the
//! function is defined.

mod elementary;
mod expr;
mod interval;
mod jet;
mod shape;
#[cfg(test)]
mod tests;

pub(crate) use expr::{Binary, Expr, Node, Unary};
pub(crate) use interval::Interval;
use jet::Pass;
pub(crate) use jet::{Doubt, Hazard};

/// The ranges of y1 and y2.
pub(crate) type Rectangle = [Interval; 2];

/// The affine function `constant + slopes · y`. The slopes are finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub constant: f64,
    pub slopes: [f64; 2],
}

impl Plane {
    pub fn at(&self, y: [f64; 2]) -> f64 {
        self.constant + self.slopes[0] * y[0] + self.slopes[1] * y[1]
    }

    /// The plane with these slopes that is at most `height` at `anchor`.
    fn below(height: f64, anchor: [f64; 2], slopes: [f64; 2]) -> Plane {
        let rise = Interval::point(anchor[0]) * slopes[0] + Interval::point(anchor[1]) * slopes[1];
        Plane { constant: (Interval::point(height) - rise).lo, slopes }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    pub value: Interval,
    /// The difference quotients in y1 and in y2: `lo >= 0` proves the function nondecreasing.
    pub slopes: [Interval; 2],
    /// At most the function. Where that is smooth, the error shrinks with the square of the box.
    /// The constant is -∞ where nothing is known.
    pub under: Plane,
    /// `None` proves the function defined on all of the box.
    pub doubt: Option<Doubt>,
}

impl Expr {
    /// Everything that one pass over the expression proves.
    pub fn enclose(&self, sides: Rectangle) -> Enclosure {
        let pass = Pass::over(self, sides);
        let jet = pass.result();
        let under = Plane::below(jet.rest.lo, sides.map(Interval::centre), jet.linear);
        Enclosure { value: jet.value, slopes: jet.slopes, under, doubt: pass.doubt }
    }

    /// A bound at least as good as `enclose`'s, found on the face of the box to which the slopes
    /// point. It is exact for a monotone function, and finite on many unbounded boxes.
    pub fn lower_bound(&self, mut sides: Rectangle) -> f64 {
        let mut bound = f64::NEG_INFINITY;
        loop {
            let enclosure = self.enclose(sides);
            bound = bound.max(enclosure.value.lo);
            let face = [0, 1].map(|i| match (sides[i], enclosure.slopes[i]) {
                (Interval { lo, .. }, slope) if slope.lo >= 0.0 && lo.is_finite() => {
                    Interval::point(lo)
                }
                (Interval { hi, .. }, slope) if slope.hi <= 0.0 && hi.is_finite() => {
                    Interval::point(hi)
                }
                (side, _) => side,
            });
            if face == sides || enclosure.doubt.is_some() {
                return bound;
            }
            sides = face;
        }
    }

    /// Up to five finite planes below the function: `enclose`'s, and one that touches it at each
    /// finite corner. For a product, those are McCormick's. They also serve unbounded boxes.
    pub fn under_estimators(&self, sides: Rectangle) -> Vec<Plane> {
        let whole = self.enclose(sides);
        let mut planes = vec![whole.under];
        let ends =
            |i: usize| [(sides[i].lo, whole.slopes[i].lo), (sides[i].hi, whole.slopes[i].hi)];
        for (first, second) in ends(0).into_iter().flat_map(|a| ends(1).map(|b| (a, b))) {
            let (corner, slopes) = ([first.0, second.0], [first.1, second.1]);
            if whole.doubt.is_none() && corner.iter().chain(&slopes).all(|x| x.is_finite()) {
                let height = self.enclose(corner.map(Interval::point)).value.lo;
                let plane = Plane::below(height, corner, slopes);
                if !planes.contains(&plane) {
                    planes.push(plane);
                }
            }
        }
        planes.retain(|plane| plane.constant.is_finite());
        planes
    }

    /// Each operation that is not proved to be defined on the box, inner ones first.
    pub fn doubts(&self, sides: Rectangle) -> Vec<Doubt> {
        Pass::over(self, sides).doubts
    }

    /// The function that the node at `position` computes.
    pub fn part(&self, position: usize) -> Expr {
        Expr { nodes: self.nodes[..=position].to_vec() }
    }

    pub fn negated(&self) -> Expr {
        let mut negated = self.clone();
        negated.push(Node::Unary(Unary::Neg, self.nodes.len() - 1));
        negated
    }
}
