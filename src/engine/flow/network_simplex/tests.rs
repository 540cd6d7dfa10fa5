//! Every answer is held to its own certificate.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

fn random_bounds(random: &mut Pcg64, scale: Amount) -> (Amount, Amount) {
    let lower = if random.random_bool(0.3) { random.random_range(-2..=1) } else { 0 };
    let upper = (lower + random.random_range(0..6)) * scale;
    (lower * scale, if random.random_bool(0.15) { UNLIMITED } else { upper })
}

fn random_problem(random: &mut Pcg64) -> FlowProblem {
    let nodes = random.random_range(1..14);
    let mut problem = FlowProblem { supply: vec![0; nodes], ..FlowProblem::default() };
    for _ in 0..random.random_range(0..nodes * nodes + 4) {
        let (lower, upper) = random_bounds(random, 1);
        problem.tail.push(random.random_range(0..nodes as u32));
        problem.head.push(random.random_range(0..nodes as u32));
        problem.lower.push(lower);
        problem.upper.push(upper);
    }
    for _ in 0..random.random_range(0..nodes * 2) {
        problem.supply[random.random_range(0..nodes)] += 1;
        problem.supply[random.random_range(0..nodes)] -= 1;
    }
    problem
}

fn assert_feasible(problem: &FlowProblem, flows: &[Amount]) {
    let mut left = problem.supply.clone();
    for (arc, &flow) in flows.iter().enumerate() {
        assert!((problem.lower[arc]..=problem.upper[arc]).contains(&flow));
        left[problem.tail[arc] as usize] -= flow;
        left[problem.head[arc] as usize] += flow;
    }
    assert!(left.iter().all(|&amount| amount == 0));
}

fn assert_optimal(problem: &FlowProblem, costs: &[Amount], solver: &MinCostFlow) {
    assert_feasible(problem, &solver.flows());
    for (arc, cost) in costs.iter().enumerate() {
        let reduced = cost + solver.potential(problem.tail[arc] as usize)
            - solver.potential(problem.head[arc] as usize);
        assert_eq!(reduced, solver.reduced_cost(arc));
        assert!(reduced <= 0 || solver.flow(arc) == problem.lower[arc]);
        assert!(reduced >= 0 || solver.flow(arc) == problem.upper[arc]);
    }
}

fn assert_overfull(problem: &FlowProblem, side: &[u32]) {
    let mut left: Amount = side.iter().map(|&node| problem.supply[node as usize]).sum();
    for arc in 0..problem.arc_count() {
        match (side.contains(&problem.tail[arc]), side.contains(&problem.head[arc])) {
            (true, false) => left = left.saturating_sub(problem.upper[arc]),
            (false, true) => left = left.saturating_add(problem.lower[arc]),
            _ => {}
        }
    }
    assert!(left > 0);
}

fn assert_endless(problem: &FlowProblem, costs: &[Amount], cycle: &[usize]) {
    assert!(cycle.iter().map(|&arc| costs[arc]).sum::<Amount>() < 0);
    for (place, &arc) in cycle.iter().enumerate() {
        assert_eq!(problem.upper[arc], UNLIMITED);
        assert_eq!(problem.head[arc], problem.tail[cycle[(place + 1) % cycle.len()]]);
    }
}

#[test]
fn every_answer_has_a_certificate_through_changes_of_costs_bounds_and_width() {
    let mut seen = [0; 3];
    for seed in 0..1500 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut problem = random_problem(random);
        let mut solver = MinCostFlow::new(&problem);
        let mut costs = vec![0; problem.arc_count()];
        for round in 0..8 {
            let scale = |at: u64| if round >= 4 && seed % 5 == at { 1 << 70 } else { 1 };
            for (arc, cost) in costs.iter_mut().enumerate() {
                if round % 4 == 0 || random.random_bool(0.1) {
                    *cost = random.random_range(-3..9) * scale(0);
                }
                if round % 2 == 1 && random.random_bool(0.1) {
                    (problem.lower[arc], problem.upper[arc]) = random_bounds(random, scale(1));
                    solver.set_bounds(arc, problem.lower[arc], problem.upper[arc]);
                }
            }
            solver.set_costs(&costs);
            match solver.solve(&Stop::default()) {
                FlowStatus::Optimal => {
                    assert_optimal(&problem, &costs, &solver);
                    seen[0] += 1;
                }
                FlowStatus::Infeasible(side) => {
                    assert_overfull(&problem, &side);
                    seen[1] += 1;
                }
                FlowStatus::Unbounded(cycle) => {
                    assert_feasible(&problem, &solver.flows());
                    assert_endless(&problem, &costs, &cycle);
                    seen[2] += 1;
                }
                FlowStatus::Stopped => panic!("nothing stops it"),
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 500), "{seen:?}");
}
