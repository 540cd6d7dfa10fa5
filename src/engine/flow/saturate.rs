//! Makes a flow maximal by filling its unsaturated cycles.

use crate::engine::flow::{Adjacency, Amount, FlowProblem, UNLIMITED};
use crate::stop::Stop;

const OFF_PATH: u32 = u32::MAX;
/// No unsaturated cycle passes the node.
const EXHAUSTED: u32 = u32::MAX - 1;

/// Raises `flow` along cycles of unsaturated arcs until there is none. The problem has no cycle of
/// unlimited arcs. Returns `None`, with a flow that is still feasible, if it was stopped.
pub(crate) fn saturate_cycles(
    problem: &FlowProblem,
    flow: &mut [Amount],
    stop: &Stop,
) -> Option<()> {
    let nodes = problem.node_count();
    let leaving = Adjacency::by_end(nodes, &problem.tail, |arc| flow[arc] < problem.upper[arc]);
    let ceiling = |arc: u32| problem.upper[arc as usize].min(UNLIMITED / 2);
    let arcs = leaving.items();
    let target: Vec<u32> = arcs.iter().map(|&arc| problem.head[arc as usize]).collect();
    let mut room: Vec<Amount> = arcs.iter().map(|&arc| ceiling(arc) - flow[arc as usize]).collect();
    let finished = fill(nodes, &leaving, &target, &mut room, stop);
    for (&arc, room) in arcs.iter().zip(room) {
        flow[arc as usize] = ceiling(arc) - room;
    }
    finished
}

/// A depth-first walk that fills each cycle it closes and goes back to the first arc that filled.
fn fill(
    nodes: usize,
    leaving: &Adjacency,
    target: &[u32],
    room: &mut [Amount],
    stop: &Stop,
) -> Option<()> {
    let mut untried: Vec<_> = (0..nodes as u32).map(|node| leaving.span(node)).collect();
    let mut depth = vec![OFF_PATH; nodes];
    let mut path: Vec<usize> = Vec::new();
    let mut steps = 0u32;
    for root in (0..nodes).rev() {
        if depth[root] == OFF_PATH {
            depth[root] = 0;
            path.push(root);
        }
        while let Some(&node) = path.last() {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(1 << 16) && stop.is_due() {
                return None;
            }
            let edge = untried[node].start;
            if untried[node].is_empty() {
                depth[node] = EXHAUSTED;
                path.pop();
                continue;
            }
            let next = target[edge] as usize;
            if room[edge] == 0 || depth[next] == EXHAUSTED {
                untried[node].start += 1;
            } else if depth[next] == OFF_PATH {
                depth[next] = path.len() as u32;
                path.push(next);
            } else {
                let cycle = &path[depth[next] as usize..];
                let &tightest = cycle.iter().min_by_key(|&&v| room[untried[v].start])?;
                let amount = room[untried[tightest].start];
                cycle.iter().for_each(|&v| room[untried[v].start] -= amount);
                let kept = depth[tightest] as usize + 1;
                path.drain(kept..).for_each(|v| depth[v] = OFF_PATH);
            }
        }
    }
    Some(())
}
