//! Solves a model with a good_lp solver of your choice as the backend, and verifies the answer.

use mmf::plugin::good_lp::{self, WithTimeLimit};
use mmf::{Claim, Model, Options, Verdict};

const MODEL: &str = "
    network {
        source depot
        sink port
        arcs capacity toll {
            depot -> north  3  1
            depot -> south  2  2
            north -> south  2  0
            north -> port   2  4
            south -> port   3  1
        }
    }
    minimize total(toll)
    subject to maximal
";

fn main() -> mmf::Result<()> {
    let model = Model::parse(MODEL)?;
    // Any solver that good_lp supports will do here, once its feature is on in your Cargo.toml.
    let solver = |problem| good_lp::microlp(problem).with_time_limit(60);
    let solution = mmf::solve(&model, &Options::new().good_lp_backend(solver))?;
    println!("{} {:?} on {}", solution.status, solution.objective, solution.backend);

    let verification = mmf::verify(&model, &Claim::from(&solution), &Options::new())?;
    println!("{} by {}", verification.verdict, verification.solver);
    assert_eq!(verification.verdict, Verdict::Confirmed);
    Ok(())
}
