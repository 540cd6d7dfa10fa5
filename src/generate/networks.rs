//! Random networks for the minimum maximal flow. Node 0 is the source and node 1 the sink.

use std::io::{self, Write};

use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SOURCE: u32 = 0;
const SINK: u32 = 1;

/// A family with its sizes, all of which are at least 1.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Dag { nodes: u32, arcs: u32 },
    Cyclic { nodes: u32, arcs: u32 },
    Layered { layers: u32, width: u32, degree: u32 },
    Grid { rows: u32, columns: u32 },
    Matching { size: u32, degree: u32 },
}

impl std::fmt::Display for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Shape::Dag { nodes, arcs } => {
                write!(f, "An acyclic network, {nodes} nodes, {arcs} arcs")
            }
            Shape::Cyclic { nodes, arcs } => {
                write!(f, "A cyclic network, {nodes} nodes, {arcs} arcs")
            }
            Shape::Layered { layers, width, degree } => {
                write!(f, "{layers} layers of {width} nodes, degree {degree}")
            }
            Shape::Grid { rows, columns } => write!(f, "A grid, {rows} by {columns}"),
            Shape::Matching { size, degree } => {
                write!(f, "A matching, {size} nodes a side, degree {degree}")
            }
        }
    }
}

impl Shape {
    pub fn arc_count(self) -> u128 {
        let wide = u128::from;
        match self {
            Shape::Dag { arcs, .. } | Shape::Cyclic { arcs, .. } => wide(arcs),
            Shape::Layered { layers, width, degree } => {
                wide(width) * (2 + wide(layers - 1) * wide(degree))
            }
            Shape::Grid { rows, columns } => {
                wide(rows) * wide(columns) * 2 + wide(rows) - wide(columns)
            }
            Shape::Matching { size, degree } => wide(size) * (2 + wide(degree)),
        }
    }

    /// Why no network has these sizes, if none has.
    pub fn fault(self) -> Option<&'static str> {
        match self {
            _ if self.arc_count() > 100_000_000 => Some("it would have over 100 million arcs"),
            Shape::Dag { nodes: 1, .. } | Shape::Cyclic { nodes: 1, .. } => {
                Some("a source and a sink take at least 2 nodes")
            }
            Shape::Dag { nodes, arcs } | Shape::Cyclic { nodes, arcs } if arcs < nodes - 1 => {
                Some("joining the nodes takes at least one arc fewer than there are nodes")
            }
            Shape::Layered { width: size, degree, .. } | Shape::Matching { size, degree }
                if degree > size =>
            {
                Some("the degree is more than the nodes of a layer")
            }
            _ => None,
        }
    }
}

pub(crate) struct RandomNetwork {
    /// Tail, head and capacity.
    arcs: Vec<[u32; 3]>,
    random: Pcg64,
    max_capacity: u32,
}

impl RandomNetwork {
    /// `shape` has no fault.
    pub fn new(shape: Shape, max_capacity: u32, seed: u64) -> RandomNetwork {
        let random = Pcg64::seed_from_u64(seed);
        let mut network = RandomNetwork { arcs: Vec::new(), random, max_capacity };
        match shape {
            Shape::Dag { nodes, arcs } => network.scatter(nodes, arcs, true),
            Shape::Cyclic { nodes, arcs } => network.scatter(nodes, arcs, false),
            Shape::Layered { layers, width, degree } => network.layers(layers, width, degree),
            Shape::Grid { rows, columns } => network.grid(rows, columns),
            Shape::Matching { size, degree } => network.layers(2, size, degree),
        }
        network
    }

    fn add(&mut self, tail: u32, head: u32) {
        self.arcs.push([tail, head, self.random.random_range(1..=self.max_capacity)]);
    }

    /// A tree that reaches every node from the source, and then arcs between random pairs.
    fn scatter(&mut self, nodes: u32, arcs: u32, is_acyclic: bool) {
        let node = |rank: u32| match rank {
            0 => SOURCE,
            last if last == nodes - 1 => SINK,
            inner => inner + 1,
        };
        for rank in 1..nodes {
            let earlier = self.random.random_range(0..rank);
            self.add(node(earlier), node(rank));
        }
        while self.arcs.len() < arcs as usize {
            let (a, b) =
                (self.random.random_range(0..nodes - 1), self.random.random_range(1..nodes));
            if a < b || (a > b && !is_acyclic) {
                self.add(node(a), node(b));
            }
        }
    }

    fn layers(&mut self, layers: u32, width: u32, degree: u32) {
        let node = |layer: u32, place: u32| 2 + layer * width + place;
        (0..width).for_each(|place| self.add(SOURCE, node(0, place)));
        for (layer, place) in (1..layers).flat_map(|layer| (0..width).map(move |p| (layer, p))) {
            for next in sample(&mut self.random, width as usize, degree as usize) {
                self.add(node(layer - 1, place), node(layer, next as u32));
            }
        }
        (0..width).for_each(|place| self.add(node(layers - 1, place), SINK));
    }

    /// Streets run from the source's side to the sink's, and cross streets up or down at random.
    fn grid(&mut self, rows: u32, columns: u32) {
        for row in 0..rows {
            self.add(SOURCE, 2 + row * columns);
            for column in 0..columns {
                let here = 2 + row * columns + column;
                self.add(here, if column + 1 < columns { here + 1 } else { SINK });
                if row + 1 < rows {
                    match self.random.random_bool(0.5) {
                        true => self.add(here, here + columns),
                        false => self.add(here + columns, here),
                    }
                }
            }
        }
    }

    pub fn write_model(&self, title: &str, out: &mut dyn Write) -> io::Result<()> {
        let name = |node: u32| match node {
            SOURCE => "s".to_owned(),
            SINK => "t".to_owned(),
            inner => (inner - 1).to_string(),
        };
        writeln!(out, "# {title}\nnetwork {{\n    source s\n    sink t\n    arcs capacity {{")?;
        for &[tail, head, capacity] in &self.arcs {
            writeln!(out, "        {} -> {}  {capacity}", name(tail), name(head))?;
        }
        writeln!(out, "    }}\n}}\nminimize value\nsubject to maximal")
    }

    pub fn write_dimacs(&self, title: &str, out: &mut dyn Write) -> io::Result<()> {
        let nodes = self.arcs.iter().map(|arc| arc[0].max(arc[1]) + 1).max().unwrap_or(2);
        writeln!(out, "c {title}\np max {nodes} {}\nn 1 s\nn 2 t", self.arcs.len())?;
        let mut arcs = self.arcs.iter();
        arcs.try_for_each(|[tail, head, capacity]| {
            writeln!(out, "a {} {} {capacity}", tail + 1, head + 1)
        })
    }
}
