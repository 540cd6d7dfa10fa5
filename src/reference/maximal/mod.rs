//! The `order`, `side` and `split` formulations of a model with `maximal`.
//!
//! A feasible flow is maximal exactly when its open arcs form no cycle, the terminals being merged.
//! `order` says so with a rank for each node. `side` chooses a full cut around the terminals and
//! needs ranks only for cycles that avoid them. `split` also divides each flow by the sides of its
//! ends, which gives a far stronger LP.

mod builder;
mod meaning;
mod shape;

use crate::backend::Row;
use crate::engine::flow::Amount;
use crate::model::{Model, Network};
use crate::reference::Reference;
use meaning::Meaning;
use shape::Shape;

/// A way to write "this flow is maximal" with binary variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Formulation {
    /// A binary for each arc and a rank for each node: the textbook form, with a weak LP
    Order,
    /// A binary for each node that says on which side of a full cut it lies
    #[default]
    Side,
    /// `side`, with each flow split by the sides of its ends: larger, with the strongest LP
    Split,
}

impl Formulation {
    /// Only HiGHS solves the larger LPs of `split` fast enough to gain from their strength.
    pub(crate) fn suited_to(backend: &str) -> Formulation {
        if backend == "highs" { Formulation::Split } else { Formulation::Side }
    }

    pub(crate) fn named(name: &str) -> Option<Formulation> {
        clap::ValueEnum::from_str(name, true).ok()
    }

    pub(crate) fn name(self) -> &'static str {
        ["order", "side", "split"][self as usize]
    }
}

/// The program starts with the columns and rows of the model's polytope.
pub(crate) struct MaximalMip<'a> {
    pub reference: Reference,
    network: &'a Network,
    shape: Shape,
    /// One for each column after the model's own.
    meanings: Vec<Meaning>,
}

impl<'a> MaximalMip<'a> {
    pub fn new(model: &Model, network: &'a Network, formulation: Formulation) -> MaximalMip<'a> {
        let shape = Shape::of(network, formulation);
        let (reference, meanings) = builder::build(model, network, &shape, formulation);
        MaximalMip { reference, network, shape, meanings }
    }

    /// The largest amount that multiplies a binary. A solver's tolerances act in proportion to it.
    pub fn largest_constant(&self) -> Amount {
        self.shape.largest
    }

    /// The columns after the model's own, with their positions.
    fn added(&self) -> impl Iterator<Item = (usize, Meaning)> + '_ {
        let first = self.reference.program.columns.len() - self.meanings.len();
        (first..).zip(self.meanings.iter().copied())
    }

    /// For each arc, whether the point's binaries force it full.
    pub fn full_arcs(&self, values: &[f64]) -> Vec<bool> {
        let shape = &self.shape;
        let mut full = vec![false; self.network.arc_count()];
        let mut source_side = vec![false; self.network.node_count()];
        for (column, meaning) in self.added() {
            match meaning {
                Meaning::Full(arc) => full[arc] = values[column] > 0.5,
                Meaning::Side(node) => source_side[node as usize] = values[column] > 0.5,
                _ => {}
            }
        }
        for arc in (0..full.len()).filter(|&arc| shape.is_sided(arc) && shape.can_fill[arc]) {
            let side = |node: u32, terminal| *source_side.get(node as usize).unwrap_or(&terminal);
            full[arc] |= side(shape.tail[arc], true) && !side(shape.head[arc], false);
        }
        full
    }

    /// A row that cuts off the point's binaries, and others only if they force the same arcs full
    /// and more.
    pub fn exclusion(&self, values: &[f64]) -> Row {
        let terms: Vec<(usize, f64)> = self
            .added()
            .filter_map(|(column, meaning)| match (meaning, values[column] > 0.5) {
                (Meaning::Full(_) | Meaning::Side(_), true) => Some((column, 1.0)),
                (Meaning::Side(_), false) => Some((column, -1.0)),
                _ => None,
            })
            .collect();
        let ones = terms.iter().filter(|term| term.1 > 0.0).count();
        Row::new(f64::NEG_INFINITY, terms, ones as f64 - 1.0)
    }

    /// What each column after the model's own stands for, in the user's names.
    pub fn labels(&self) -> Vec<String> {
        self.meanings.iter().map(|meaning| meaning.label(self.network)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_placeholder_capacity_gives_no_large_constant() {
        let text = "network { source s; sink t
        arcs capacity { s -> a 999999; a -> b 30; a -> c 20; b -> t 999999; c -> t 10 } }
        minimize value; subject to maximal";
        let model = Model::parse(text).unwrap();
        let mip = MaximalMip::new(&model, model.network.as_ref().unwrap(), Formulation::Split);
        let terms = mip.reference.program.rows.iter().flat_map(|row| &row.terms);
        assert_eq!(terms.map(|term| term.1.abs()).fold(0.0, f64::max), 30.0);
    }
}
