//! What the added columns stand for.

use crate::model::Network;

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
