//! Exact flows in networks.

mod graph;
mod maximum;
mod network_simplex;
mod preflow;
mod saturate;
pub(crate) mod spanning_tree;

pub(crate) use graph::{Adjacency, components_of, find_cycle, strong_components};
pub(crate) use maximum::{Feasibility, feasible_flow, max_flow};
pub(crate) use network_simplex::{FlowStatus, MinCostFlow};
pub(crate) use saturate::saturate_cycles;

/// A whole number of flow units, or a whole cost.
pub(crate) type Amount = i128;

/// An infinite upper bound.
pub(crate) const UNLIMITED: Amount = Amount::MAX;

/// Flows within `lower..=upper` on each arc, with outflow minus inflow equal to each node's supply.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlowProblem {
    pub tail: Vec<u32>,
    pub head: Vec<u32>,
    pub lower: Vec<Amount>,
    /// May be `UNLIMITED`.
    pub upper: Vec<Amount>,
    /// One entry for each node. They add up to 0.
    pub supply: Vec<Amount>,
}

impl FlowProblem {
    pub fn node_count(&self) -> usize {
        self.supply.len()
    }

    pub fn arc_count(&self) -> usize {
        self.tail.len()
    }
}
