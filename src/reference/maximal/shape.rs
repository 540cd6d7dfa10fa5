//! Which arcs need a binary, and how much each can carry.

use crate::engine::flow::{Adjacency, Amount, UNLIMITED, strong_components};
use crate::model::{LARGEST_TOTAL, Network};
use crate::reference::maximal::Formulation;

/// Limits on a cycle could creep down for a very long time, and every pass leaves them valid.
const PASSES: usize = 8;

/// The network with its terminals merged into `hub` and its lower bounds shifted to 0.
pub(super) struct Shape {
    pub hub: u32,
    pub tail: Vec<u32>,
    pub head: Vec<u32>,
    pub supply: Vec<Amount>,
    /// No feasible flow puts more on the arc. May be `UNLIMITED`.
    pub limit: Vec<Amount>,
    /// False where no feasible flow fills the arc.
    pub can_fill: Vec<bool>,
    /// The arc can be open, and lies on a cycle of such arcs.
    pub on_cycle: Vec<bool>,
    /// The node shares a cycle with the hub, and the formulation has sides.
    pub has_side: Vec<bool>,
    /// Ranks rise along an open arc whose ends are in the same group.
    pub group: Vec<u32>,
    /// The largest capacity of an arc that is on a cycle and can be full.
    pub largest: Amount,
}

impl Shape {
    pub fn of(network: &Network, formulation: Formulation) -> Shape {
        let merged = network.merged();
        let (tail, head, mut supply) = (merged.tail, merged.head, merged.supply);
        let (nodes, hub, arcs) = (supply.len(), network.node_count() as u32, 0..tail.len());
        let mut range = merged.upper;
        for (arc, &lower) in network.lower.iter().enumerate() {
            supply[tail[arc] as usize] -= lower;
            supply[head[arc] as usize] += lower;
            if range[arc] != UNLIMITED {
                range[arc] -= lower;
            }
        }
        let whole = strong_components(nodes, &tail, &head, |arc| range[arc] > 0);
        let joined = |arc: usize| whole[tail[arc] as usize] == whole[head[arc] as usize];
        let on_cycle: Vec<bool> = arcs.clone().map(|arc| range[arc] > 0 && joined(arc)).collect();
        let avoids_hub = |arc: usize| on_cycle[arc] && tail[arc] != hub && head[arc] != hub;
        let inner = strong_components(nodes, &tail, &head, avoids_hub);
        let has_sides = formulation != Formulation::Order;
        let has_side = whole.iter().map(|&part| has_sides && part == whole[hub as usize]).collect();

        let circulates = supply.iter().all(|&supply| supply == 0);
        let limit = arcs.clone().map(|a| if circulates && !on_cycle[a] { 0 } else { range[a] });
        let mut shape = Shape {
            limit: limit.collect(),
            group: if has_sides { inner.clone() } else { whole },
            can_fill: Vec::new(),
            largest: 0,
            hub,
            tail,
            head,
            supply,
            on_cycle,
            has_side,
        };
        shape.tighten(&inner);
        let can_fill = |arc: usize| range[arc] != UNLIMITED && shape.limit[arc] == range[arc];
        shape.can_fill = arcs.clone().map(can_fill).collect();
        let constants = arcs.filter(|&arc| shape.on_cycle[arc] && shape.can_fill[arc]);
        shape.largest = constants.map(|arc| range[arc]).max().unwrap_or(0);
        shape
    }

    pub fn is_sided(&self, arc: usize) -> bool {
        self.on_cycle[arc] && self.has_side[self.tail[arc] as usize]
    }

    pub fn is_ranked(&self, arc: usize) -> bool {
        let (tail, head) = (self.tail[arc] as usize, self.head[arc] as usize);
        let is_cut = self.tail[arc] == self.hub && self.has_side[tail];
        self.on_cycle[arc] && self.group[tail] == self.group[head] && !is_cut
    }

    /// An arc carries no more than can reach its tail, or leave its head. `order` falls along arcs
    /// as far as cycles allow, so that one pass takes a limit a long way.
    fn tighten(&mut self, order: &[u32]) {
        let is_link = |arc: usize| self.tail[arc] != self.head[arc];
        let leaving = Adjacency::by_end(self.supply.len(), &self.tail, is_link);
        let entering = Adjacency::by_end(self.supply.len(), &self.head, is_link);
        let mut nodes: Vec<u32> = (0..self.hub).collect();
        nodes.sort_by_key(|&node| order[node as usize]);
        for _ in 0..PASSES {
            let mut changed = false;
            for &node in &nodes {
                let supply = self.supply[node as usize];
                changed |= self.cap(entering.of(node), -supply, leaving.of(node));
            }
            for &node in nodes.iter().rev() {
                let supply = self.supply[node as usize];
                changed |= self.cap(leaving.of(node), supply, entering.of(node));
            }
            if !changed {
                break;
            }
        }
    }

    /// Lowers the limits of `arcs` to `own` plus those of `others`, and says whether any fell.
    fn cap(&mut self, arcs: &[u32], own: Amount, others: &[u32]) -> bool {
        let limits = others.iter().map(|&arc| self.limit[arc as usize]);
        let sum = limits.fold(0, Amount::saturating_add);
        if sum >= LARGEST_TOTAL {
            return false;
        }
        let most = (sum + own).max(0);
        let mut changed = false;
        for &arc in arcs {
            let limit = &mut self.limit[arc as usize];
            changed |= most < *limit;
            *limit = most.min(*limit);
        }
        changed
    }
}
