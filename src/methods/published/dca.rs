//! DCA4MMF (Hue and Vu, section 4): minimise `d·x + t·g(x)` by linearising the concave `g`.

use rand::seq::SliceRandom;

use crate::engine::flow::{Amount, FlowProblem, saturate_cycles};
use crate::methods::published::gap::supporting_weights;
use crate::methods::published::search::{Halt, Progress, Search};

/// Starts from the flow of least value, which in the paper's networks is 0, and then from random
/// maximal flows above it.
pub(super) fn run(search: &mut Search, least: &[Amount]) -> Progress {
    for start in 0..search.options.number("starts") as u64 {
        if search.is_settled() {
            break;
        }
        let flow = if start == 0 { least.to_vec() } else { random_completion(search, least)? };
        iterate(search, flow)?;
    }
    Ok(())
}

/// The weights are positive and the penalty outweighs the value, so every flow after the first is
/// maximal. From there on the value falls until the flow is stationary.
fn iterate(search: &mut Search, mut flow: Vec<Amount>) -> Progress {
    let mut value = Amount::MAX;
    loop {
        search.context.counters.iterations.add(1);
        let weights = supporting_weights(search, &flow)?;
        flow = search.least_on_optimal_face(&weights)?;
        search.offer(&flow);
        let previous = std::mem::replace(&mut value, search.part.value_of(&flow));
        if value >= previous || search.is_settled() {
            return Ok(());
        }
    }
}

fn random_completion(search: &mut Search, flow: &[Amount]) -> Progress<Vec<Amount>> {
    fn pick<T: Copy>(items: &[T], order: &[usize]) -> Vec<T> {
        order.iter().map(|&arc| items[arc]).collect()
    }
    let problem = &search.part.problem;
    let mut order: Vec<usize> = (0..flow.len()).collect();
    order.shuffle(&mut search.random);
    let shuffled = FlowProblem {
        tail: pick(&problem.tail, &order),
        head: pick(&problem.head, &order),
        upper: pick(&problem.upper, &order),
        ..problem.clone()
    };
    let mut filled = pick(flow, &order);
    saturate_cycles(&shuffled, &mut filled, &search.context.stop).ok_or(Halt::Limit)?;
    let mut flow = flow.to_vec();
    order.iter().zip(filled).for_each(|(&arc, x)| flow[arc] = x);
    search.offer(&flow);
    Ok(flow)
}
