//! Local methods: adjacent efficient faces, and the d.c. algorithm on the gap function.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::backend::Primal;
use crate::methods::efficient::faces::{Least, Progress};
use crate::methods::efficient::polyhedron::outward;
use crate::methods::efficient::search::Search;

/// DCA's penalty starts well below the objective's own size, and ends far above it.
const PENALTIES: [f64; 6] = [0.1, 0.5, 2.0, 10.0, 100.0, 1e4];

fn is_clearly_below(value: f64, other: f64) -> bool {
    value < other - 1e-9 * other.abs().max(1e-9)
}

/// From the efficient face nearest `start`, moves to a better face through the current vertex for
/// as long as there is one.
pub(super) fn descend(search: &mut Search, start: &[f64]) -> Progress {
    let mut vertex = search.push(start)?;
    while let Some(current) = vertex {
        vertex = better_neighbour(search, &current)?;
    }
    Ok(())
}

/// Tries, for each inequality tight at the vertex, one efficient face that may leave it. Where the
/// vertex is not degenerate, those faces hold all its efficient edges.
fn better_neighbour(search: &mut Search, vertex: &Primal) -> Progress<Option<Primal>> {
    let mut slacks = search.polyhedron.slacks(&vertex.values);
    slacks.iter_mut().filter(|slack| **slack > 0.0).for_each(|slack| *slack = f64::INFINITY);
    for side in search.polyhedron.inequalities() {
        if slacks[side] > 0.0 {
            continue;
        }
        slacks[side] = f64::INFINITY;
        let support = search.supports.nearest(&slacks)?;
        slacks[side] = 0.0;
        if let Some(support) = support
            && let Some(best) = search.faces.harvest(&support.sides)?
            && is_clearly_below(best.objective, vertex.objective)
        {
            return Ok(Some(best));
        }
    }
    Ok(None)
}

/// Runs DCA from `start` and then from random vertices.
pub(super) fn dca(search: &mut Search, start: &[f64], starts: usize) -> Progress {
    let mut rng = Pcg32::seed_from_u64(search.context.seed);
    dca_from(search, start.to_vec())?;
    for _ in 1..starts {
        let units = &search.polyhedron.units[..start.len()];
        let costs: Vec<f64> = units.iter().map(|unit| rng.random_range(-1.0..1.0) / unit).collect();
        if let Least::At(vertex) = search.faces.minimise(&costs, &[])? {
            dca_from(search, vertex.values)?;
        }
    }
    Ok(())
}

/// Minimises the objective plus a rising multiple of the gap function, which is concave and is 0
/// exactly at efficient points. A support linearises it, and also gives an efficient face to offer.
fn dca_from(search: &mut Search, mut point: Vec<f64>) -> Progress {
    let polyhedron = search.polyhedron;
    let objective = polyhedron.objective_costs();
    let size = |costs: &[f64]| -> f64 {
        costs.iter().zip(&polyhedron.units).map(|(cost, unit)| (cost * unit).abs()).sum()
    };
    let mut scale = None;
    for penalty in PENALTIES {
        while let Some(support) = search.supports.nearest(&polyhedron.slacks(&point))? {
            search.context.counters.iterations.add(1);
            search.faces.harvest(&support.sides)?;
            let mut slope = vec![0.0; point.len()];
            for (&side, multiplier) in support.sides.iter().zip(&support.multipliers) {
                polyhedron.add_form(side / 2, -outward(side) * multiplier, &mut slope);
            }
            let scale = *scale.get_or_insert(size(&objective) / size(&slope).max(1.0));
            let costs = objective.iter().zip(slope).map(|(cost, gap)| cost + penalty * scale * gap);
            let costs: Vec<f64> = costs.collect();
            let at = |point: &[f64]| costs.iter().zip(point).map(|(cost, x)| cost * x).sum();
            match search.faces.minimise(&costs, &[])? {
                Least::At(next) if is_clearly_below(at(&next.values), at(&point)) => {
                    point = next.values;
                }
                _ => break,
            }
        }
    }
    Ok(())
}
