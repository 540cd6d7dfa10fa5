//! The path is held against weighted minimum-cost flows, and jumps against the path.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

/// Tiny ranges of values, so that ties and degenerate pivots are the rule.
fn degenerate_problem(random: &mut Pcg64) -> (FlowProblem, [Vec<Amount>; 2]) {
    let nodes = random.random_range(1..10);
    let mut problem = FlowProblem { supply: vec![0; nodes], ..FlowProblem::default() };
    // Some are dense enough for a shortlist to leave arcs out.
    let degree = if random.random_bool(0.1) { 20 } else { 5 };
    for _ in 0..random.random_range(1..degree * nodes) {
        let [tail, head] = [(); 2].map(|()| random.random_range(0..nodes));
        let lower = random.random_range(-1..=1);
        let upper = lower + random.random_range(0..3);
        let flow = random.random_range(lower..=upper);
        problem.supply[tail] += flow;
        problem.supply[head] -= flow;
        problem.tail.push(tail as u32);
        problem.head.push(head as u32);
        problem.lower.push(lower);
        problem.upper.push(upper);
    }
    let costs =
        [(); 2].map(|()| problem.tail.iter().map(|_| random.random_range(-3..=3)).collect());
    (problem, costs)
}

fn least(problem: &FlowProblem, [c, d]: &[Vec<Amount>; 2], weights: [Amount; 2]) -> Amount {
    let costs: Vec<Amount> =
        c.iter().zip(d).map(|(c, d)| weights[0] * c + weights[1] * d).collect();
    let mut solver = MinCostFlow::new(problem);
    solver.set_costs(&costs);
    assert_eq!(solver.solve(&Stop::default()), FlowStatus::Optimal);
    costs.iter().zip(solver.flows()).map(|(cost, flow)| cost * flow).sum()
}

/// Climbs to the top, checking each edge. Returns the end of the first.
fn check_climb(
    mut walk: OneTree,
    problem: &FlowProblem,
    costs: &[Vec<Amount>; 2],
) -> Option<[Amount; 2]> {
    let mut first = None;
    while let Some(Edge { end, rates, .. }) = walk.climb(&Stop::default()).ok().unwrap() {
        let flows = walk.flows();
        assert!(
            (0..flows.len()).all(|a| (problem.lower[a]..=problem.upper[a]).contains(&flows[a]))
        );
        assert_eq!(end, costs.each_ref().map(|c| c.iter().zip(&flows).map(|(c, x)| c * x).sum()));
        let normal = [rates[1], -rates[0]];
        assert_eq!(least(problem, costs, normal), normal[0] * end[0] + normal[1] * end[1]);
        first.get_or_insert(end);
    }
    assert_eq!(walk.sums()[1], -least(problem, costs, [0, -1]));
    first
}

#[test]
fn every_edge_lies_on_the_lower_boundary_with_or_without_a_jump() {
    let (stop, mut jumps) = (Stop::default(), 0);
    for seed in 0..400 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let (problem, costs) = degenerate_problem(random);
        let start = || OneTree::new(&problem, [&costs[0], &costs[1]], &stop).ok().unwrap();
        let (lowest, highest) = (start().sums()[1], -least(&problem, &costs, [0, -1]));
        assert_eq!(lowest, least(&problem, &costs, [0, 1]));
        check_climb(start(), &problem, &costs);
        if lowest < highest {
            let (mut walk, level) = (start(), random.random_range(lowest + 1..=highest));
            assert!(walk.jump(level, &stop).is_ok());
            let end = check_climb(walk, &problem, &costs).unwrap();
            assert!(end[1] >= level);
            jumps += 1;
        }
    }
    assert!(jumps > 200);
}
