//! Tiny random networks, and their maximal flows found from the definition.

use std::fmt::Write;

use mmf::{Solution, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

#[derive(Clone, Copy, Debug)]
pub struct TinyArc {
    pub tail: usize,
    pub head: usize,
    pub lower: i64,
    pub capacity: i64,
    pub cost: i64,
}

/// Nodes are named `n0`, `n1` and so on. Every node is the end of some arc.
#[derive(Clone, Debug)]
pub struct TinyNetwork {
    pub sources: Vec<usize>,
    pub sinks: Vec<usize>,
    pub supply: Vec<i64>,
    pub arcs: Vec<TinyArc>,
}

impl TinyNetwork {
    /// May have several terminals, loops, parallel arcs, arcs into a source, lower bounds of either
    /// sign and supplies, and so may be infeasible.
    pub fn random(seed: u64) -> TinyNetwork {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut network = TinyNetwork::drawn(&mut random);
        if random.random_bool(0.4) {
            for arc in &mut network.arcs {
                if random.random_bool(0.2) {
                    arc.lower = random.random_range(-1..=1).min(arc.capacity);
                }
            }
        }
        if random.random_bool(0.3) {
            for node in 0..network.supply.len() {
                if !network.is_terminal(node) && random.random_bool(0.4) {
                    network.supply[node] = random.random_range(-1..=1);
                }
            }
        }
        network
    }

    /// Like `random`, with no lower bounds and no supplies.
    pub fn plain(seed: u64) -> TinyNetwork {
        TinyNetwork::drawn(&mut Pcg64::seed_from_u64(seed))
    }

    fn drawn(random: &mut Pcg64) -> TinyNetwork {
        let nodes = random.random_range(3..=7);
        let mut ends = Vec::new();
        for node in 1..nodes - 1 {
            ends.push((random.random_range(0..node), node));
            if random.random_bool(0.8) {
                ends.push((node, random.random_range(node + 1..nodes)));
            }
        }
        ends.push((random.random_range(0..nodes - 1), nodes - 1));
        for _ in 0..random.random_range(0..=(12 - ends.len()).min(5)) {
            ends.push((random.random_range(0..nodes), random.random_range(0..nodes)));
        }
        let arc = |(tail, head)| {
            let capacity = [0, 1, 1, 1, 1, 2, 2, 2, 3][random.random_range(0..9)];
            TinyArc { tail, head, lower: 0, capacity, cost: random.random_range(-3..=5) }
        };
        let arcs = ends.into_iter().map(arc).collect();
        let (mut sources, mut sinks) = (vec![0], vec![nodes - 1]);
        if nodes >= 6 && random.random_bool(0.3) {
            sources.push(1);
            sinks.push(nodes - 2);
        }
        TinyNetwork { sources, sinks, supply: vec![0; nodes], arcs }
    }

    fn is_terminal(&self, node: usize) -> bool {
        self.sources.contains(&node) || self.sinks.contains(&node)
    }

    /// The `network` statement alone, with the columns `lower`, `capacity` and `cost`.
    pub fn statement(&self) -> String {
        let names =
            |nodes: &[usize]| nodes.iter().map(|n| format!("n{n}")).collect::<Vec<_>>().join(", ");
        let mut text =
            format!("network {{\nsource {}\nsink {}\n", names(&self.sources), names(&self.sinks));
        text += "arcs lower capacity cost {\n";
        for TinyArc { tail, head, lower, capacity, cost } in &self.arcs {
            writeln!(text, "n{tail} -> n{head} {lower} {capacity} {cost}").unwrap();
        }
        text += "}\n";
        for (node, supply) in self.supply.iter().enumerate().filter(|entry| *entry.1 != 0) {
            writeln!(text, "supply {{ n{node} {supply} }}").unwrap();
        }
        text + "}\n"
    }

    /// The minimum maximal flow as a model.
    pub fn text(&self) -> String {
        self.statement() + "minimize value\nsubject to maximal\n"
    }

    pub fn value(&self, flow: &[i64]) -> i64 {
        let is_source = |node| i64::from(self.sources.contains(&node));
        self.arcs.iter().zip(flow).map(|(a, x)| x * (is_source(a.tail) - is_source(a.head))).sum()
    }

    pub fn cost(&self, flow: &[i64]) -> i64 {
        self.arcs.iter().zip(flow).map(|(arc, x)| arc.cost * x).sum()
    }

    /// Every feasible flow in whole numbers.
    pub fn feasible_flows(&self) -> Vec<Vec<i64>> {
        let mut flows = vec![Vec::new()];
        for (index, arc) in self.arcs.iter().enumerate() {
            let touches = |arc: &TinyArc, node| arc.tail == node || arc.head == node;
            let is_complete = |&node: &usize| {
                !self.is_terminal(node) && !self.arcs[index + 1..].iter().any(|a| touches(a, node))
            };
            let complete: Vec<usize> =
                [arc.tail, arc.head].into_iter().filter(is_complete).collect();
            let longer = flows.iter().flat_map(|flow: &Vec<i64>| {
                (arc.lower..=arc.capacity).map(move |x| [&flow[..], &[x]].concat())
            });
            flows =
                longer.filter(|flow| complete.iter().all(|&n| self.conserves(flow, n))).collect();
        }
        flows
    }

    fn conserves(&self, flow: &[i64], node: usize) -> bool {
        let sign = |arc: &TinyArc| i64::from(arc.tail == node) - i64::from(arc.head == node);
        self.arcs.iter().zip(flow).map(|(arc, x)| sign(arc) * x).sum::<i64>() == self.supply[node]
    }

    /// The whole flows that no other is at least as large as on every arc. With whole data, a
    /// linear objective is least over all maximal flows at one of these.
    pub fn maximal_flows(&self) -> Vec<Vec<i64>> {
        let mut flows = self.feasible_flows();
        // Whatever is beaten at all is beaten by a maximal flow with a larger total.
        flows.sort_by_key(|flow| -flow.iter().sum::<i64>());
        let mut maximal: Vec<Vec<i64>> = Vec::new();
        for flow in flows {
            if !maximal.iter().any(|other| other.iter().zip(&flow).all(|(y, x)| y >= x)) {
                maximal.push(flow);
            }
        }
        maximal
    }

    /// `None` if there is no feasible flow.
    pub fn minimum_maximal_flow(&self) -> Option<i64> {
        self.maximal_flows().iter().map(|flow| self.value(flow)).min()
    }
}

/// The solution is proved optimal with exactly this value, or with `None` is infeasible.
#[track_caller]
pub fn assert_optimum(solution: &Solution, expected: Option<i64>, model: &str) {
    let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
    let found = (solution.status, solution.objective);
    assert_eq!(found, (status, expected.map(|value| value as f64)), "on\n{model}");
}
