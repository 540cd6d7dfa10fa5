//! `plane-search`, and the relaxation that `verify` holds its answers against.

use mmf::{Options, Status};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::{mmf_with_input, options, solve_text, try_solve};

fn plane_search() -> Options {
    options().method("plane-search")
}

#[test]
fn finds_optima_that_are_known_in_closed_form() {
    let root = 2f64.sqrt();
    for (text, optimum) in [
        ("var x, y; minimize x + y; subject to x^2 + y^2 <= 1", -root),
        ("var x, y in [-3, 3]; maximize x + 2*y; subject to x^2 + y^2 = 5", 5.0),
        ("var x, y >= 0; minimize x + 4*y; subject to x*y >= 1", 4.0),
        ("var x, y in [0, 1]; minimize 1e4*(x + y); subject to x*y >= 1e-8", 2.0),
        ("var x, y in [0, 1e6]; minimize x + y; subject to 1e-12*x*y >= 1e-2", 2e5),
        ("var x, y in [0, 2]; var z >= 0; minimize z - x*y; subject to z >= x + y - 1", -1.0),
        ("var x, y in [-2, 2]; var z; minimize z + x; subject to z >= x^2 + abs(y - 1)", -0.25),
        ("var x in [0, 4]; var y in [0, 0.1]; minimize x^2 + y^2; subject to x^2 + y^2 >= 2", 2.0),
        ("var x, y in [0, 1e9]; var z in [0, 1]; minimize (x - 3)^2 + (y - 2)^4 + z", 0.0),
        ("var x, y in [0, 4]; maximize sqrt(x) + sqrt(y); subject to x + y <= 1", root),
        ("var x, y in [0, 4]; minimize sqrt(x) + y; subject to x + y >= 0.25", 0.25),
        ("var x in [0, 50]; var y in [0, 1]; minimize exp(x) - 2*x + y", 2.0 - 2.0 * 2f64.ln()),
        ("var x, y in [0, 9]; minimize y - exp(-1e6 * (x - 3.14159)^2)", -1.0),
        ("var x, y in [-2, 2]; minimize 3*sqrt(x + 2) - sqrt(x + 2) + y^2 + x*y/2", -0.25),
        ("var x, y in [-1, 4]; minimize x; subject to x^2 + y^2 <= 0", 0.0),
        ("var x, y >= 0; minimize (x - 7)^2 + (y - 1000)^2 + 3", 3.0),
        ("var x, y in [0, 4]; minimize x - y; subject to { x*y >= 4; x <= 2; y <= 2 }", 0.0),
    ] {
        let solution = solve_text(text, &plane_search());
        assert_eq!(solution.status, Status::Optimal, "{text}");
        let error = (solution.objective.unwrap() - optimum).abs();
        assert!(error <= 1e-6 * optimum.abs().max(1.0), "{text}\n{solution}");
    }
}

#[test]
fn proves_infeasible_and_unbounded_models_so() {
    for (text, status) in [
        ("var x, y in [0, 1]; minimize x; subject to x^2 + y^2 = 3", Status::Infeasible),
        ("var x, y; minimize x; subject to { x^2 + y^2 <= 1; x*y >= 0.51 }", Status::Infeasible),
        ("var x, y in [0, 1]; var z; minimize z + x*y", Status::Unbounded),
        ("var x, y >= 0; maximize x; subject to { x*y >= 1; y^2 <= 4 }", Status::Unbounded),
        ("var x >= 0; var y, z in [1, 2]; minimize z + 100*x - x^2*y", Status::Unbounded),
    ] {
        assert_eq!(solve_text(text, &plane_search()).status, status, "{text}");
    }
}

#[test]
fn names_the_form_whose_far_part_it_cannot_decide() {
    let text = "var x >= 1; var y in [1, 2]; minimize -log(x) * y";
    let error = try_solve(text, &plane_search()).unwrap_err().to_string();
    assert!(error.contains("`x` has no bound"), "{error}");
}

/// A random cubic in x and y, as text and as a function.
fn cubic(random: &mut Pcg64) -> (String, impl Fn(f64, f64) -> f64 + use<>) {
    let powers = [(1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 1), (0, 3)];
    let terms = powers.map(|(i, j)| (f64::from(random.random_range(-9..=9)) + 0.5, i, j));
    let text = terms.map(|(factor, i, j)| format!("({factor})*x^{i}*y^{j}")).join(" + ");
    (text, move |x: f64, y: f64| terms.iter().map(|&(a, i, j)| a * x.powi(i) * y.powi(j)).sum())
}

/// A model with two curves and a third variable, and the best value on a fine grid.
fn random_model(seed: u64) -> (String, f64) {
    let mut random = Pcg64::seed_from_u64(seed);
    let [(phi_text, phi), (g_text, g), (h_text, h)] = [(); 3].map(|()| cubic(&mut random));
    let level = f64::from(random.random_range(-20..5));
    let text = format!(
        "var x, y in [-2, 2]; var z in [0, 5]\nminimize {phi_text} + 3*z\n\
         subject to {{ {g_text} <= {level}; {h_text} <= z; x + y <= 3 }}"
    );
    let steps = || (0..=200).map(|step| f64::from(step) / 50.0 - 2.0);
    let grid = steps().flat_map(|x| steps().map(move |y| (x, y)));
    let feasible = grid.filter(|&(x, y)| g(x, y) <= level && h(x, y) <= 5.0 && x + y <= 3.0);
    (text, feasible.map(|(x, y)| phi(x, y) + 3.0 * h(x, y).max(0.0)).fold(f64::INFINITY, f64::min))
}

/// Every answer is checked to be feasible, so what is left to show is that nothing beats it.
#[test]
fn no_point_of_a_grid_beats_it_on_random_models() {
    for seed in 0..60 {
        let (text, on_grid) = random_model(seed);
        let solution = solve_text(&text, &plane_search());
        assert!(matches!(solution.status, Status::Optimal | Status::Infeasible), "{text}");
        assert!(solution.objective.unwrap_or(f64::INFINITY) <= on_grid + 1e-5, "{text}");
    }
}

/// The exit code of `verify` on a model, with a claim of its own or the one given.
fn verify(text: &str, claim: Option<&str>) -> i32 {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut arguments = vec!["verify", "-", "--threads", "1"];
    if let Some(claim) = claim {
        std::fs::write(file.path(), claim).unwrap();
        arguments.extend(["--solution", file.path().to_str().unwrap()]);
    }
    let run = mmf_with_input(&arguments, text);
    assert_ne!(run.code, 1, "{run:?}");
    run.code
}

#[test]
fn verify_confirms_its_answers() {
    let open = "var x, y >= 0; minimize (x + 2) * (y + 1); subject to x + y >= 3";
    let empty = "var x, y in [0, 1]; minimize x; subject to { x*y >= 0.3; x + y <= 1 }";
    let endless = "var x >= 0; var y in [1, 3]; minimize y - x*y";
    let large = "var x, y in [1e5, 1e7]; minimize x * y; subject to 2*x + y >= 9e6";
    for text in (0..2)
        .map(|seed| random_model(seed).0)
        .chain([open, empty, endless, large].map(String::from))
    {
        assert_eq!(verify(&text, None), 0, "{text}");
    }
}

#[test]
fn verify_refutes_a_local_minimum() {
    let concave = "var x in [-1, 2]; var y in [0, 1]; minimize y - x^2 + y^2";
    let curved = "var x, y in [0, 3]; minimize x + 1.1*y; subject to x^2 + y^2 >= 4";
    for (text, claim) in [
        (concave, r#"{"objective": -1, "variables": {"x": -1, "y": 0}}"#),
        (curved, r#"{"objective": 2.2, "variables": {"x": 0, "y": 2}}"#),
    ] {
        assert_eq!(verify(text, Some(claim)), 5, "{text}");
    }
}
