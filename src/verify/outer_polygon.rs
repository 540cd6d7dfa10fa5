//! Half-planes known to hold the polygon of (y1, y2), for ruling boxes out without a binary.

use crate::engine::enclosure::{Plane, Rectangle};

/// Each plane is at least 0 on the polygon.
#[derive(Default)]
pub(super) struct OuterPolygon(Vec<Plane>);

impl OuterPolygon {
    /// Records that `slopes · y` is least at `y`, with room for the LP's error.
    pub fn add_support(&mut self, slopes: [f64; 2], y: [f64; 2]) {
        let terms = [0, 1].map(|i| slopes[i] * y[i]);
        let room = 1e-8 * (terms[0].abs() + terms[1].abs());
        self.0.push(Plane { constant: room - terms[0] - terms[1], slopes });
    }

    /// A bound on the highest of `planes` where a bounded box meets the polygon; +∞ if it does not.
    pub fn least(&self, planes: &[Plane], [a, b]: Rectangle) -> f64 {
        let corners = vec![[a.lo, b.lo], [a.hi, b.lo], [a.hi, b.hi], [a.lo, b.hi]];
        let corners = self.0.iter().fold(corners, |corners, side| clipped(&corners, side));
        let least =
            |plane: &Plane| corners.iter().map(|&y| plane.at(y)).fold(f64::INFINITY, f64::min);
        planes.iter().map(least).fold(f64::NEG_INFINITY, f64::max)
    }
}

fn clipped(corners: &[[f64; 2]], side: &Plane) -> Vec<[f64; 2]> {
    let mut kept = Vec::new();
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let (start, end) = (side.at(from), side.at(to));
        kept.extend((start >= 0.0).then_some(from));
        if (start >= 0.0) != (end >= 0.0) {
            kept.push([0, 1].map(|i| from[i] + (to[i] - from[i]) * (start / (start - end))));
        }
    }
    kept
}
