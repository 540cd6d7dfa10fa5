//! The published methods against brute force.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use mmf::{Cancellation, Options, Solution, Status};

use crate::maximal_support::{TinyNetwork, assert_optimum};
use crate::support::{mmf, options, solve_text, try_solve};

const GLOBAL: [&str; 5] = ["mmfdca", "cs", "oa", "bb1", "bb2"];

/// Each method with its defaults, and with each option changed.
const VARIANTS: [(&str, &[&str]); 7] = [
    ("ls", &["neighbours=edges", "faces=1"]),
    ("dca", &["starts=1"]),
    ("mmfdca", &["flow-space=off", "small-penalty=off", "small-weights=off", "unit-gap=off"]),
    ("cs", &["flow-space=off", "subdivision=bisection", "small-weights=off", "unit-gap=off"]),
    ("oa", &["flow-space=off", "max-vertices=8", "small-weights=off", "unit-gap=off"]),
    ("bb1", &["bound=lagrangian", "small-weights=off", "unit-gap=off"]),
    ("bb2", &["bound=lagrangian", "small-weights=off", "unit-gap=off", "gamma=2"]),
];

fn variants() -> Vec<Options> {
    let mut all = Vec::new();
    for (method, changes) in VARIANTS {
        // With so little local search, the global one has to find the optimum itself.
        let base = match method {
            "ls" | "dca" => options(),
            "mmfdca" => options().option("starts", "1"),
            _ => options().option("neighbours", "edges"),
        };
        let base = base.method(method);
        for change in changes.iter().chain(&["presolve=on", "presolve=off", "warm-start=off"]) {
            let (name, value) = change.split_once('=').unwrap();
            all.push(base.clone().option(name, value));
        }
        all.push(base.backend("microlp"));
    }
    all
}

/// Networks whose maximal flows differ in value, with the least.
fn contested(count: usize) -> Vec<(String, i64)> {
    let contest = |network: TinyNetwork| {
        let values: Vec<i64> = network.maximal_flows().iter().map(|x| network.value(x)).collect();
        let least = *values.iter().min()?;
        values.iter().any(|&value| value > least).then(|| (network.text(), least))
    };
    (0..).map(TinyNetwork::random).filter_map(contest).take(count).collect()
}

#[track_caller]
fn assert_consistent(solution: &Solution, optimum: i64, text: &str, options: &Options) {
    let (objective, bound) =
        (solution.objective.unwrap_or(f64::MAX), solution.bound.unwrap_or(f64::MIN));
    let is_proved = solution.status == Status::Optimal;
    assert!(
        (bound..=objective).contains(&(optimum as f64))
            && (!is_proved || objective == optimum as f64),
        "the optimum is {optimum}, not as in\n{solution}with {options:?} on\n{text}"
    );
}

#[test]
fn no_variant_contradicts_brute_force() {
    for (text, optimum) in contested(40) {
        for options in variants() {
            let options = options.time_limit(Duration::from_millis(15));
            assert_consistent(&solve_text(&text, &options), optimum, &text, &options);
        }
    }
}

#[test]
fn a_run_that_is_cut_short_keeps_a_true_bound() {
    for ((text, optimum), events) in contested(60).into_iter().zip((0..4).cycle()) {
        for (method, _) in VARIANTS {
            let (cancellation, seen) = (Cancellation::new(), AtomicU64::new(0));
            let limited = options().method(method).time_limit(Duration::from_millis(20));
            let options = limited.cancellation(&cancellation).on_progress(move |_| {
                if seen.fetch_add(1, Ordering::Relaxed) == events {
                    cancellation.cancel();
                }
            });
            assert_consistent(&solve_text(&text, &options), optimum, &text, &options);
        }
    }
}

#[test]
fn the_methods_over_flows_end_by_themselves_with_a_proof() {
    for method in ["oa", "cs", "mmfdca"] {
        let options = options().method(method);
        for (text, optimum) in contested(100) {
            assert_optimum(&solve_text(&text, &options), Some(optimum), &text);
        }
        for network in (0..150).map(TinyNetwork::random) {
            let text = network.text();
            assert_optimum(&solve_text(&text, &options), network.minimum_maximal_flow(), &text);
        }
    }
}

#[test]
fn each_global_method_proves_the_bridge_on_each_backend() {
    let bridge = include_str!("../../models/bridge.mmf");
    let built = [
        ("native", true),
        ("microlp", true),
        ("highs", cfg!(feature = "highs")),
        ("cbc", cfg!(feature = "cbc")),
    ];
    for (backend, _) in built.into_iter().filter(|backend| backend.1) {
        for method in GLOBAL {
            let options = options().method(method).backend(backend).option("small-weights", "off");
            assert_optimum(&solve_text(bridge, &options), Some(1), method);
        }
    }
}

#[test]
fn the_local_methods_claim_no_proof_that_they_lack() {
    let text = mmf(&["generate", "matching", "--size", "200"]).stdout;
    for method in ["local-search", "dca"] {
        let solution = solve_text(&text, &options().method(method));
        assert_eq!((solution.status, solution.bound), (Status::Feasible, Some(0.0)));
        assert!(solution.objective < solution.max_flow);
    }
}

#[test]
fn the_memory_limit_leaves_an_incumbent_and_a_warning() {
    let text = mmf(&["generate", "layered", "--layers", "30", "--width", "20"]).stdout;
    for method in GLOBAL {
        let solution = solve_text(&text, &options().method(method).memory_limit(1));
        assert_eq!(solution.status, Status::Feasible);
        assert!(solution.warnings[0].message.contains("memory"), "{method}");
    }
}

#[test]
fn another_objective_is_refused_by_name() {
    let text = TinyNetwork::plain(1).statement() + "minimize total(cost)\nsubject to maximal";
    let error = try_solve(&text, &options().method("oa")).unwrap_err().to_string();
    assert!(error.contains("minimize value") && error.contains("mip"), "{error}");
}
