//! The ratio tests, over a shortlist of arcs.
//!
//! At the multiplier λ of the level, an arc is priced at its reduced `c - λ d`. These prices move
//! continuously from pivot to pivot, so an arc priced far from 0 cannot enter for a long while. Each
//! choice from the shortlist is confirmed by bounding how far any price has moved since it was drawn.

use super::{OneTree, product};
use crate::engine::flow::Amount;

/// Weights of c and d. No arc's own weighted cost is above 1 in size.
type Weights = [f64; 2];

#[derive(Default)]
pub(super) struct Shortlist {
    /// In order, which Bland's rule needs.
    arcs: Vec<usize>,
    /// Every other arc was priced at least this far from 0.
    clearance: f64,
    weights: Weights,
    potential: Vec<f64>,
}

impl OneTree {
    /// Of the arcs that move the level in this direction, the first that costs least for each unit.
    pub(super) fn cheapest_mover(&mut self, direction: i64) -> Option<usize> {
        let listed = self.cheapest_of(self.shortlist.arcs.iter().copied(), direction);
        if listed.is_some_and(|arc| self.unlisted_clearance(self.weights(self.reduced(arc))) > 0.0)
        {
            return listed;
        }
        let arc = self.cheapest_of(0..self.real_arcs, direction)?;
        self.draw_shortlist(self.weights(self.reduced(arc)), arc);
        Some(arc)
    }

    /// The first eligible arc of those priced nearest to 0 when `extra` is the extra arc.
    pub(super) fn nearest_to_zero(
        &mut self,
        extra: usize,
        is_eligible: impl Fn(&OneTree, usize) -> bool,
    ) -> Option<usize> {
        let (price, weights) = (self.reduced(extra), self.weights(self.reduced(extra)));
        let nearest = |arcs: &mut dyn Iterator<Item = usize>| {
            let eligible = arcs.filter(|&arc| is_eligible(self, arc));
            eligible.min_by_key(|&arc| excess_cost(self.reduced(arc), price).abs())
        };
        let listed = nearest(&mut self.shortlist.arcs.iter().copied());
        let size = |arc: usize| weighted(weights, self.reduced(arc)).abs();
        if listed.is_some_and(|arc| size(arc) < self.unlisted_clearance(weights)) {
            return listed;
        }
        let arc = nearest(&mut (0..self.real_arcs))?;
        self.draw_shortlist(weights, arc);
        Some(arc)
    }

    fn cheapest_of(&self, arcs: impl Iterator<Item = usize>, direction: i64) -> Option<usize> {
        // The best ratio starts at 1/0.
        let (mut best, mut cost, mut gain) = (None, 1, 0);
        for arc in arcs {
            let [c, d] = self.reduced(arc).map(|cost| cost * i64::from(self.freedom[arc]));
            // Selected rather than tested, since the sign is too random for a branch.
            let [c, d] = std::hint::select_unpredictable(d * direction > 0, [c, d.abs()], [1, 0]);
            if product(c, gain) < product(cost, d) {
                (best, cost, gain) = (Some(arc), c, d);
            }
        }
        best
    }

    /// The weights that price an arc with these reduced costs at 0.
    fn weights(&self, [c, d]: [i64; 2]) -> Weights {
        let weights = [d.abs() as f64, (-c * d.signum()) as f64];
        let size = weights[0] * self.largest[0] + weights[1].abs() * self.largest[1];
        weights.map(|weight| weight / size)
    }

    /// No arc off the shortlist is priced nearer to 0 than this, or has changed its sign.
    fn unlisted_clearance(&self, weights: Weights) -> f64 {
        let list = &self.shortlist;
        if list.clearance == f64::INFINITY {
            return list.clearance;
        }
        let (mut least, mut most) = (0.0f64, 0.0f64);
        for (&now, then) in self.potential.iter().zip(&list.potential) {
            let drift = weighted(weights, now) - then;
            (least, most) = (least.min(drift), most.max(drift));
        }
        let turn: f64 =
            (0..2).map(|i| (weights[i] - list.weights[i]).abs() * self.largest[i]).sum();
        // A weighted potential is at most the number of nodes, which bounds the rounding.
        list.clearance - (most - least) - turn - 1e-14 * self.potential.len() as f64
    }

    /// The entering arc is listed at any price, so that no arc off the list ever moves.
    fn draw_shortlist(&mut self, weights: Weights, entering: usize) {
        let length = 2 * self.potential.len() + self.real_arcs / 32;
        let potential: Vec<f64> = self.potential.iter().map(|&p| weighted(weights, p)).collect();
        let size = |arc: &super::Arc| {
            let [tail, head] = arc.ends.map(|node| potential[node as usize]);
            (weighted(weights, arc.costs) + tail - head).abs()
        };
        let sizes: Vec<f64> = self.arcs[..self.real_arcs].iter().map(size).collect();
        // Ties at 0 do not count towards the length, or they would leave no clearance.
        let mut clear: Vec<f64> = sizes.iter().copied().filter(|&size| size > 1e-9).collect();
        let clearance = match 2 * length < clear.len() {
            true => *clear.select_nth_unstable_by(length, f64::total_cmp).1,
            false => f64::INFINITY,
        };
        let arcs =
            (0..self.real_arcs).filter(|&arc| sizes[arc] < clearance || arc == entering).collect();
        self.shortlist = Shortlist { arcs, clearance, weights, potential };
    }
}

fn weighted(weights: Weights, [c, d]: [i64; 2]) -> f64 {
    weights[0] * c as f64 + weights[1] * d as f64
}

/// An arc's reduced cost in the 1-tree, times the extra arc's reduced d. Both arguments are reduced
/// c and d in the spanning tree.
pub(super) fn excess_cost(arc: [i64; 2], extra: [i64; 2]) -> Amount {
    product(arc[0], extra[1]) - product(extra[0], arc[1])
}
