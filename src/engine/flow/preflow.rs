//! Push-relabel, first in first out, with global relabelling.

use std::collections::VecDeque;

use crate::engine::flow::{Adjacency, Amount, FlowProblem, UNLIMITED};
use crate::stop::Stop;

/// Stands in for `UNLIMITED`: above any sum of finite data, and safe to add to.
const AMPLE: Amount = 1 << 124;

/// A residual network. Each arc is a pair of opposite edges, stored by their tails.
pub(super) struct Preflow {
    /// Items are `2 * arc` for the forward edge and `2 * arc + 1` for the backward one.
    edges: Adjacency,
    target: Vec<u32>,
    opposite: Vec<u32>,
    residual: Vec<Amount>,
    /// What each node must still send, or if negative, receive.
    pub excess: Vec<Amount>,
    distance: Vec<u32>,
}

impl Preflow {
    /// `flow` is within its bounds. Every excess starts at 0.
    pub fn new(problem: &FlowProblem, flow: &[Amount]) -> Preflow {
        let ends = (0..problem.arc_count()).flat_map(|arc| {
            [(problem.tail[arc], 2 * arc as u32), (problem.head[arc], 2 * arc as u32 + 1)]
        });
        let edges = Adjacency::new(problem.node_count(), ends);
        let count = edges.items().len();
        let mut slot = vec![0; count];
        for (position, &edge) in edges.items().iter().enumerate() {
            slot[edge as usize] = position as u32;
        }
        let (mut target, mut opposite) = (vec![0; count], vec![0; count]);
        let mut residual = vec![0; count];
        for (arc, &amount) in flow.iter().enumerate() {
            let (forward, backward) = (slot[2 * arc] as usize, slot[2 * arc + 1] as usize);
            (target[forward], target[backward]) = (problem.head[arc], problem.tail[arc]);
            (opposite[forward], opposite[backward]) = (backward as u32, forward as u32);
            residual[backward] = amount - problem.lower[arc];
            residual[forward] = match problem.upper[arc] {
                UNLIMITED => AMPLE,
                upper => upper - amount,
            };
        }
        let nodes = problem.node_count();
        Preflow {
            edges,
            target,
            opposite,
            residual,
            excess: vec![0; nodes],
            distance: vec![0; nodes],
        }
    }

    /// Moves all the excess that can reach a deficit. Returns `None` if it was stopped.
    pub fn route(&mut self, stop: &Stop) -> Option<()> {
        let allowance = 4 * self.excess.len() + self.target.len() / 2;
        loop {
            let mut active = self.measure_distances();
            if active.is_empty() {
                return Some(());
            }
            let mut relabelling = 0;
            let mut discharges = 0u32;
            while let Some(node) = active.pop_front().filter(|_| relabelling <= allowance) {
                relabelling += self.discharge(node, &mut active);
                discharges = discharges.wrapping_add(1);
                if discharges.is_multiple_of(4096) && stop.is_due() {
                    return None;
                }
            }
        }
    }

    /// After `route`: the nodes that some remaining excess can reach. No more can leave them.
    pub fn blocked_nodes(&self) -> Vec<u32> {
        let mut seen: Vec<bool> = self.excess.iter().map(|&excess| excess > 0).collect();
        let mut nodes: Vec<u32> = (0..seen.len() as u32).filter(|&v| seen[v as usize]).collect();
        let mut scanned = 0;
        while let Some(&node) = nodes.get(scanned) {
            scanned += 1;
            for edge in self.edges.span(node).filter(|&edge| self.residual[edge] > 0) {
                if !std::mem::replace(&mut seen[self.target[edge] as usize], true) {
                    nodes.push(self.target[edge]);
                }
            }
        }
        nodes.sort_unstable();
        nodes
    }

    pub fn write_flow(&self, problem: &FlowProblem, flow: &mut [Amount]) {
        for (&edge, &residual) in self.edges.items().iter().zip(&self.residual) {
            if edge % 2 == 1 {
                flow[edge as usize / 2] = problem.lower[edge as usize / 2] + residual;
            }
        }
    }

    /// Sets exact distances to the deficits, and lists the excesses that have one, farthest first.
    fn measure_distances(&mut self) -> VecDeque<u32> {
        let far = self.excess.len() as u32;
        self.distance.fill(far);
        let mut queue: Vec<u32> = (0..far).filter(|&v| self.excess[v as usize] < 0).collect();
        queue.iter().for_each(|&node| self.distance[node as usize] = 0);
        let mut scanned = 0;
        while let Some(&node) = queue.get(scanned) {
            scanned += 1;
            for edge in self.edges.span(node) {
                let next = self.target[edge] as usize;
                if self.distance[next] == far && self.residual[self.opposite[edge] as usize] > 0 {
                    self.distance[next] = self.distance[node as usize] + 1;
                    queue.push(next as u32);
                }
            }
        }
        queue.into_iter().rev().filter(|&node| self.excess[node as usize] > 0).collect()
    }

    /// Pushes a node's excess on, relabelling it as needed. Returns the work of relabelling.
    fn discharge(&mut self, node: u32, active: &mut VecDeque<u32>) -> usize {
        let (far, v) = (self.excess.len() as u32, node as usize);
        let mut work = 0;
        while self.distance[v] < far {
            let mut nearest = far;
            for edge in self.edges.span(node) {
                let next = self.target[edge] as usize;
                if self.residual[edge] == 0 || next == v {
                    continue;
                }
                if self.distance[next] >= self.distance[v] {
                    nearest = nearest.min(self.distance[next]);
                    continue;
                }
                let amount = self.excess[v].min(self.residual[edge]);
                self.residual[edge] -= amount;
                self.residual[self.opposite[edge] as usize] += amount;
                if self.excess[next] <= 0 && self.excess[next] + amount > 0 {
                    active.push_back(next as u32);
                }
                self.excess[next] += amount;
                self.excess[v] -= amount;
                if self.excess[v] == 0 {
                    return work;
                }
            }
            self.distance[v] = far.min(nearest + 1);
            work += 8 + self.edges.span(node).len();
        }
        work
    }
}
