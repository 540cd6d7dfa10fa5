//! Local reductions, each of which keeps the maximal flows and can be undone on a flow.

use std::collections::VecDeque;

use crate::engine::flow::{Amount, UNLIMITED};
use crate::methods::maximal::graph::{Arcs, is_terminal};
use crate::stop::Stop;

const PASSES: usize = 30;
/// A node with more arcs waits for the next pass, so that no pass is quadratic.
const SMALL_DEGREE: usize = 24;
const NONE: u32 = u32::MAX;
/// Indices of the two directions at a node.
const OUT: usize = 0;
const IN: usize = 1;

enum Reduction {
    /// `kept`, of this capacity, took over a parallel arc.
    Parallel { kept: u32, dropped: u32, capacity: Amount },
    /// The ends of `arc` became one node. Its flow is `constant` and the signed flows of the
    /// `terms` last arcs of the history.
    Contraction { arc: u32, terms: u32, constant: Amount },
}

#[derive(Default)]
pub(super) struct History {
    reductions: Vec<Reduction>,
    terms: Vec<(u32, i8)>,
}

impl History {
    /// Fills in the flows of the arcs that were merged or contracted.
    pub fn undo(&self, flow: &mut [Amount]) {
        let mut end = self.terms.len();
        for reduction in self.reductions.iter().rev() {
            match *reduction {
                Reduction::Parallel { kept, dropped, capacity } => {
                    let total = flow[kept as usize];
                    flow[kept as usize] = total.min(capacity);
                    flow[dropped as usize] = total - total.min(capacity);
                }
                Reduction::Contraction { arc, terms, constant } => {
                    let terms = &self.terms[end - terms as usize..end];
                    end -= terms.len();
                    let signed = |&(arc, sign): &(u32, i8)| flow[arc as usize] * Amount::from(sign);
                    flow[arc as usize] = constant + terms.iter().map(signed).sum::<Amount>();
                }
            }
        }
    }
}

/// Carries a maximal flow along. An arc that is dropped keeps the amount it has in that flow.
pub(super) struct Reducer {
    pub arcs: Arcs,
    pub flow: Vec<Amount>,
    pub live: Vec<bool>,
    pub supply: Vec<Amount>,
    pub history: History,
    /// The arcs out of and into each inner node, and some that are no longer live.
    incident: Vec<[Vec<u32>; 2]>,
    /// For each node, the arc that joins it to the node being tidied.
    joined_by: Vec<u32>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    changes: usize,
}

impl Reducer {
    pub fn new(nodes: usize, arcs: Arcs, flow: Vec<Amount>, live: Vec<bool>) -> Reducer {
        let mut reducer = Reducer {
            supply: arcs.supplies(nodes, &flow),
            incident: vec![Default::default(); nodes],
            joined_by: vec![NONE; nodes],
            queue: VecDeque::new(),
            queued: vec![false; nodes],
            history: History::default(),
            changes: 0,
            arcs,
            flow,
            live,
        };
        for arc in 0..reducer.arcs.len() {
            if !reducer.live[arc] || reducer.is_loop(arc) {
                reducer.drop_arc(arc);
                continue;
            }
            for (side, node) in reducer.ends(arc).into_iter().enumerate() {
                if !is_terminal(node) {
                    reducer.incident[node as usize][side].push(arc as u32);
                }
            }
        }
        reducer
    }

    pub fn reduce(&mut self, stop: &Stop) {
        let nodes = self.supply.len() as u32;
        let mut visits = 0u32;
        for _ in 0..PASSES {
            let before = self.changes;
            for first in 0..nodes {
                self.enqueue(first);
                // Going on from a change at once finds its arcs still in the cache.
                while let Some(node) = self.queue.pop_front() {
                    self.queued[node as usize] = false;
                    self.visit(node);
                    visits = visits.wrapping_add(1);
                    if visits.is_multiple_of(4096) && stop.is_due() {
                        return;
                    }
                }
            }
            if self.changes - before <= self.arcs.len() / 2000 {
                return;
            }
        }
    }

    /// The node that has the arc going out, and the one that has it coming in.
    fn ends(&self, arc: usize) -> [u32; 2] {
        [self.arcs.tail[arc], self.arcs.head[arc]]
    }

    /// A loop, once the terminals are merged, is full in every maximal flow.
    fn is_loop(&self, arc: usize) -> bool {
        let [tail, head] = self.ends(arc);
        tail == head || is_terminal(tail) && is_terminal(head)
    }

    fn drop_arc(&mut self, arc: usize) {
        self.live[arc] = false;
        self.supply[self.arcs.tail[arc] as usize] -= self.flow[arc];
        self.supply[self.arcs.head[arc] as usize] += self.flow[arc];
    }

    fn degree(&self, node: u32) -> usize {
        self.incident[node as usize].iter().map(Vec::len).sum()
    }

    fn enqueue(&mut self, node: u32) {
        if self.degree(node) > 0 && !std::mem::replace(&mut self.queued[node as usize], true) {
            self.queue.push_back(node);
        }
    }

    fn revisit(&mut self, node: u32) {
        if self.degree(node) <= SMALL_DEGREE {
            self.enqueue(node);
        }
    }

    fn visit(&mut self, node: u32) {
        self.merge_parallels(node, OUT);
        self.merge_parallels(node, IN);
        for side in [OUT, IN] {
            self.bound_arcs(node, side);
            // The one arc on this side carries all that the other side does, and never binds.
            if let [arc] = self.incident[node as usize][side][..]
                && self.arcs.capacity[arc as usize] == UNLIMITED
                && self.own_share(node, side) >= 0
            {
                return self.contract(arc as usize, node, side);
            }
        }
    }

    /// How much more a node's arcs on this side carry than those on the other.
    fn own_share(&self, node: u32, side: usize) -> Amount {
        if side == OUT { self.supply[node as usize] } else { -self.supply[node as usize] }
    }

    fn merge_parallels(&mut self, node: u32, side: usize) {
        let mut list = std::mem::take(&mut self.incident[node as usize][side]);
        list.retain(|&arc| {
            if !self.live[arc as usize] {
                return false;
            }
            let other = self.ends(arc as usize)[1 - side];
            let kept = self.joined_by[other as usize];
            if kept == NONE {
                self.joined_by[other as usize] = arc;
            } else {
                self.merge(kept as usize, arc as usize);
                self.revisit(other);
            }
            kept == NONE
        });
        for &arc in &list {
            let other = self.ends(arc as usize)[1 - side];
            self.joined_by[other as usize] = NONE;
        }
        self.incident[node as usize][side] = list;
    }

    fn merge(&mut self, kept: usize, dropped: usize) {
        let Arcs { capacity, limit, .. } = &mut self.arcs;
        self.history.reductions.push(Reduction::Parallel {
            kept: kept as u32,
            dropped: dropped as u32,
            capacity: capacity[kept],
        });
        capacity[kept] = capacity[kept].saturating_add(capacity[dropped]);
        limit[kept] = limit[kept].saturating_add(limit[dropped]);
        self.flow[kept] += self.flow[dropped];
        self.live[dropped] = false;
        self.changes += 1;
    }

    /// Lifts the capacities on one side of a node that the other side cannot fill, or can fill only
    /// by being full itself, which blocks the same cycles.
    fn bound_arcs(&mut self, node: u32, side: usize) {
        let [own, opposite] = [side, 1 - side].map(|side| &self.incident[node as usize][side]);
        let total = |amounts: &[Amount]| {
            let sum =
                opposite.iter().fold(0, |sum, &arc| amounts[arc as usize].saturating_add(sum));
            if sum == UNLIMITED { sum } else { sum + self.own_share(node, side) }
        };
        let (reachable, when_full) = (total(&self.arcs.limit), total(&self.arcs.capacity));
        for index in 0..own.len() {
            let arc = self.incident[node as usize][side][index] as usize;
            let (capacity, limit) = (&mut self.arcs.capacity[arc], &mut self.arcs.limit[arc]);
            self.changes += usize::from(reachable < *limit);
            *limit = reachable.min(*limit);
            if *capacity != UNLIMITED && (*limit < *capacity || when_full <= *capacity) {
                *capacity = UNLIMITED;
                self.changes += 1;
                self.revisit(self.ends(arc)[1 - side]);
            }
        }
    }

    /// Merges the ends of the only arc on one side of `node`, moving the end with fewer arcs.
    fn contract(&mut self, arc: usize, node: u32, side: usize) {
        let other = self.ends(arc)[1 - side];
        let swap = !is_terminal(other) && self.degree(other) < self.degree(node);
        let (moved, side, into) = if swap { (other, 1 - side, node) } else { (node, side, other) };
        self.live[arc] = false;
        self.changes += 1;
        let constant = self.own_share(moved, side);
        self.supply[into as usize] += std::mem::take(&mut self.supply[moved as usize]);
        let start = self.history.terms.len();
        let lists = std::mem::take(&mut self.incident[moved as usize]);
        for (direction, list) in lists.into_iter().enumerate() {
            for next in list.into_iter().map(|next| next as usize) {
                if !self.live[next] {
                    continue;
                }
                self.history.terms.push((next as u32, if direction == side { -1 } else { 1 }));
                let ends = if direction == OUT { &mut self.arcs.tail } else { &mut self.arcs.head };
                ends[next] = into;
                if self.is_loop(next) {
                    self.drop_arc(next);
                } else if !is_terminal(into) {
                    self.incident[into as usize][direction].push(next as u32);
                }
                self.revisit(self.ends(next)[1 - direction]);
            }
        }
        let terms = (self.history.terms.len() - start) as u32;
        self.history.reductions.push(Reduction::Contraction { arc: arc as u32, terms, constant });
        self.revisit(into);
    }
}
