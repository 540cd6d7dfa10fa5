//! What the added columns stand for, and their values at a maximal flow.

use crate::engine::flow::{Adjacency, Amount};
use crate::model::Network;
use crate::reference::maximal::shape::Shape;

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    /// 1 if the node is on the source side.
    Side(u32),
    /// 1 if the arc is forced full.
    Full(usize),
    Rank(u32),
    /// 1 if both ends of the arc are on the source side.
    Both(usize),
    /// The arc's flow above its lower bound if its tail and head are on the source side as stated,
    /// and else 0. `None` accepts either side.
    Part(usize, [Option<bool>; 2]),
}

impl Meaning {
    pub fn label(self, network: &Network) -> String {
        let name = |node: u32| &network.names[node as usize];
        match self {
            Meaning::Side(node) => format!("1 if {} is on the source side", name(node)),
            Meaning::Full(arc) => format!("1 if {} is forced full", network.arc_label(arc)),
            Meaning::Rank(node) => format!("rank of {}", name(node)),
            Meaning::Both(arc) => {
                format!("1 if {} lies within the source side", network.arc_label(arc))
            }
            Meaning::Part(arc, sides) => {
                let [from, to] = sides.map(|side| match side {
                    Some(true) => "the source side",
                    Some(false) => "the sink side",
                    None => "either side",
                });
                format!("flow on {} from {from} to {to}", network.arc_label(arc))
            }
        }
    }
}

/// The sides and ranks that a maximal flow gives.
pub(super) struct State<'a> {
    network: &'a Network,
    shape: &'a Shape,
    flow: &'a [Amount],
    source_side: Vec<bool>,
    rank: Vec<usize>,
}

impl<'a> State<'a> {
    pub fn of(network: &'a Network, shape: &'a Shape, flow: &'a [Amount]) -> State<'a> {
        let nodes = shape.supply.len();
        let is_open = |arc: usize| shape.on_cycle[arc] && flow[arc] < network.capacity[arc];
        let open = Adjacency::by_end(nodes, &shape.tail, is_open);
        let mut waiting = vec![0u32; nodes];
        open.items().iter().for_each(|&arc| waiting[shape.head[arc as usize] as usize] += 1);
        let (mut source_side, mut rank) = (vec![false; nodes], vec![0; nodes]);
        source_side[shape.hub as usize] = true;
        // The open arcs form no cycle, so this visits every node after all that lead to it.
        let mut ready: Vec<usize> = (0..nodes).filter(|&node| waiting[node] == 0).collect();
        while let Some(node) = ready.pop() {
            for &arc in open.of(node as u32) {
                let head = shape.head[arc as usize] as usize;
                source_side[head] |= source_side[node];
                if shape.is_ranked(arc as usize) {
                    rank[head] = rank[head].max(rank[node] + 1);
                }
                waiting[head] -= 1;
                if waiting[head] == 0 {
                    ready.push(head);
                }
            }
        }
        State { network, shape, flow, source_side, rank }
    }

    pub fn value(&self, meaning: Meaning, scaled: impl Fn(Amount) -> f64) -> f64 {
        let shape = self.shape;
        let sides = |arc: usize| {
            [shape.tail[arc], shape.head[arc]].map(|node| self.source_side[node as usize])
        };
        match meaning {
            Meaning::Side(node) => self.source_side[node as usize].into(),
            Meaning::Full(arc) => (self.flow[arc] == self.network.capacity[arc]).into(),
            Meaning::Rank(node) => {
                let [node, hub] = [node as usize, shape.hub as usize];
                let base = if shape.group[node] == shape.group[hub] { self.rank[hub] } else { 0 };
                self.rank[node] as f64 - base as f64
            }
            Meaning::Both(arc) => (sides(arc) == [true, true]).into(),
            Meaning::Part(arc, wanted) => {
                let fits = |end: usize| wanted[end].is_none_or(|side| side == sides(arc)[end]);
                let above = self.flow[arc] - self.network.lower[arc];
                if fits(0) && fits(1) { scaled(above) } else { 0.0 }
            }
        }
    }
}
