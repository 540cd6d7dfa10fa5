use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Formulation, MaximalMip};
use crate::backend::evidence;
use crate::methods::maximal;
use crate::model::Model;
use crate::stop::Stop;

fn random_model(seed: u64) -> Model {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut text = String::from("minimize value\nsubject to maximal\nnetwork { source 0; sink 9\n");
    text += "arcs lower capacity { 0 -> 1 0 1; 2 -> 9 0 1\n";
    for _ in 0..random.random_range(5..30) {
        let [tail, head] = [(); 2].map(|()| random.random_range(0..10));
        let lower = ["0", "0", "0", "0", "0", "0", "-1", "0.5"][random.random_range(0..8)];
        let capacity = ["0.5", "1", "2", "7", "5000", "inf"][random.random_range(0..6)];
        text += &format!("{tail} -> {head} {lower} {capacity}\n");
    }
    Model::parse(&(text + "} }")).unwrap()
}

/// So no formulation cuts off a maximal flow, and a solver can start from one.
#[test]
fn a_maximal_flow_lifts_to_a_point_that_forces_only_full_arcs() {
    let mut lifted = 0;
    for seed in 0..400 {
        let model = random_model(seed);
        let network = model.network.as_ref().unwrap();
        let Ok(flow) = maximal::start(network, &Stop::default()) else { continue };
        for formulation in [Formulation::Order, Formulation::Side, Formulation::Split] {
            let mip = MaximalMip::new(&model, network, formulation);
            let point = mip.lift(&flow);
            let fault = evidence::fault(&mip.reference.program, &point);
            assert_eq!(fault, None, "seed {seed}, {formulation:?}");
            let mut forced = mip.full_arcs(&point).into_iter().enumerate().filter(|arc| arc.1);
            assert!(forced.all(|(arc, _)| flow[arc] == network.capacity[arc]), "seed {seed}");
            let exclusion = mip.exclusion(&point);
            assert!(exclusion.activity(&point) > exclusion.upper + 0.5, "seed {seed}");
        }
        lifted += 1;
    }
    assert!(lifted > 100, "{lifted}");
}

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
