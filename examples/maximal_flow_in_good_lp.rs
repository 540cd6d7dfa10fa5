//! Adds "this flow is maximal" to a good_lp problem: how cheaply could a saboteur who bribes
//! drivers onto side streets hold the traffic down to 4?

use std::error::Error;

use mmf::plugin::add_maximal_flow;
use mmf::plugin::good_lp::{
    ProblemVariables, Solution, SolverModel, constraint, microlp, variable,
};
use mmf::{Formulation, Model};

const TOWN: &str = "
    network {
        source west
        sink east
        arcs capacity {
            west -> mill    3
            west -> ford    3
            mill -> ford    3
            mill -> east    3
            ford -> east    3
        }
    }
    minimize value
    subject to maximal
";

fn main() -> Result<(), Box<dyn Error>> {
    let mut problem = ProblemVariables::new();
    let traffic = add_maximal_flow(&Model::parse(TOWN)?, Formulation::Side, &mut problem)?;
    let side_street = traffic.flow("mill", "ford").ok_or("there is no such arc")?;

    // One driver takes the side street anyway; each further one costs 50.
    let bribed = problem.add(variable().integer().min(0).max(10));
    let solution = problem
        .minimise(50 * bribed)
        .using(microlp)
        .with_all(traffic.constraints)
        .with(constraint!(side_street <= 1 + bribed))
        .with(constraint!(traffic.value.clone() <= 4))
        .solve()?;

    for arc in &traffic.arcs {
        println!("{} -> {}: {:.0}", arc.from, arc.to, solution.value(arc.flow));
    }
    println!("drivers to bribe: {}", solution.value(bribed));
    assert_eq!(solution.value(bribed).round(), 1.0);
    Ok(())
}
