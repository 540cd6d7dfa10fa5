//! Bases to start from: a fresh one, or the last one mended after a change.

use super::kernel::{ARTIFICIAL, AT_LOWER, AT_UPPER, Branch, Kernel};
use super::word::Word;
use crate::engine::flow::spanning_tree::SpanningTree;

/// Every node hangs from the root by an empty artificial link.
pub(super) fn star<W: Word>(nodes: usize) -> SpanningTree<Branch<W>> {
    let order: Vec<u32> = (0..nodes as u32).collect();
    SpanningTree::new(vec![nodes as u32; nodes + 1], vec![artificial(W::zero()); nodes + 1], &order)
}

fn artificial<W: Word>(excess: W) -> Branch<W> {
    Branch::new(ARTIFICIAL, excess >= W::zero(), excess.abs(), W::ENDLESS)
}

impl<W: Word> Kernel<W> {
    /// Forgets the tree, and fills each arc that pays, which saves a pivot for most of them. That
    /// is undone unless their flows mostly cancel at the nodes, as they do in a dense network.
    pub fn start_afresh(&mut self) {
        let mut filled = W::zero();
        for (slot, state) in self.state.iter_mut().enumerate() {
            let pays = self.cost[slot] < W::zero() && self.capacity[slot] < W::ROOM;
            *state = if pays { AT_UPPER } else { AT_LOWER };
            filled += self.capacity[slot].signed(pays.into());
        }
        let imbalance = |excess: &[W]| excess.iter().fold(W::zero(), |sum, x| sum + x.abs());
        if filled > W::zero() && imbalance(&self.excess()) > imbalance(&self.supply) + filled {
            self.state.fill(AT_LOWER);
        }
        self.tree = star(self.supply.len());
        self.mend_flows();
        self.mend_potentials();
    }

    /// Whether the costs have changed so much that a fresh start will be quicker. A sample tells
    /// how many full arcs no longer pay, and each of those takes a pivot or more to empty.
    pub fn is_far_from_optimal(&self) -> bool {
        let sample = self.ends.len().min(2048);
        let is_misplaced =
            |&slot: &usize| self.state[slot] == AT_UPPER && self.reduced_cost(slot) > W::zero();
        let misplaced = (0..sample).filter(is_misplaced).count() * self.ends.len() / sample.max(1);
        2 * misplaced as u64 > self.fresh_pivots.max(self.supply.len() as u64)
    }

    /// Finds the tree's flows from the other arcs. A tree arc that cannot carry its flow stops at
    /// its bound, and an artificial link takes the rest.
    pub fn mend_flows(&mut self) {
        let mut excess = self.excess();
        let order: Vec<u32> = self.tree.descending().map(|node| node as u32).collect();
        let (mut parent, mut link) = (self.tree.parent.clone(), self.tree.link.clone());
        for node in order.iter().rev().map(|&node| node as usize) {
            let Branch { slot, points_up, .. } = link[node];
            if slot != ARTIFICIAL {
                let sign = if points_up { 1 } else { -1 };
                let (wanted, capacity) = (excess[node].signed(sign), self.capacity[slot as usize]);
                let flow = wanted.clamp(W::zero(), capacity);
                excess[node] -= flow.signed(sign);
                excess[parent[node] as usize] += flow.signed(sign);
                link[node] = Branch::new(slot, points_up, flow, capacity);
                if flow == wanted && link[node].up > W::zero() {
                    continue;
                }
                self.state[slot as usize] = if flow.is_zero() { AT_LOWER } else { AT_UPPER };
            }
            (parent[node], link[node]) = (self.tree.root() as u32, artificial(excess[node]));
        }
        self.tree = SpanningTree::new(parent, link, &order);
    }

    /// What each node has left to send once the full arcs carry their flow.
    fn excess(&self) -> Vec<W> {
        let mut excess = self.supply.clone();
        for (slot, &[tail, head]) in self.ends.iter().enumerate() {
            if self.state[slot] == AT_UPPER {
                excess[tail as usize] -= self.capacity[slot];
                excess[head as usize] += self.capacity[slot];
            }
        }
        excess
    }

    /// Makes every tree arc's reduced cost 0. Flow from the root costs more than any path.
    pub fn mend_potentials(&mut self) {
        let largest = self.cost.iter().fold(W::zero(), |largest, cost| largest.max(cost.abs()));
        let penalty = largest * W::truncated(self.supply.len() as i128) + W::one();
        self.potential[self.tree.root()] = W::zero();
        for node in self.tree.descending() {
            let rise = match self.tree.link[node] {
                Branch { slot: ARTIFICIAL, points_up: true, .. } => W::zero(),
                Branch { slot: ARTIFICIAL, .. } => penalty,
                Branch { slot, points_up: true, .. } => -self.cost[slot as usize],
                Branch { slot, .. } => self.cost[slot as usize],
            };
            self.potential[node] = self.potential[self.tree.parent_of(node)] + rise;
        }
    }

    /// The same basis on other words. Its flows and potentials are yet to be mended.
    pub fn widened(&self) -> Kernel<i128> {
        let wide = |words: &[W]| words.iter().map(|&word| word.into()).collect();
        let capacity = |&word: &W| if word < W::ROOM { word.into() } else { i128::ENDLESS };
        let branch = |old: &Branch<W>| Branch::new(old.slot, old.points_up, 0, 0);
        let order: Vec<u32> = self.tree.descending().map(|node| node as u32).collect();
        let link = self.tree.link.iter().map(branch).collect();
        Kernel {
            ends: self.ends.clone(),
            cost: wide(&self.cost),
            capacity: self.capacity.iter().map(capacity).collect(),
            state: self.state.clone(),
            supply: wide(&self.supply),
            potential: wide(&self.potential),
            tree: SpanningTree::new(self.tree.parent.clone(), link, &order),
            next_slot: self.next_slot,
            pivots: self.pivots,
            fresh_pivots: self.fresh_pivots,
        }
    }
}
