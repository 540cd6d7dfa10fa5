use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

const INF: f64 = f64::INFINITY;

/// Bounds are those of the columns and then the rows.
#[derive(Clone, Debug)]
struct Case {
    costs: Vec<f64>,
    bounds: Vec<[f64; 2]>,
    rows: Vec<Vec<(usize, f64)>>,
}

impl Case {
    fn view(&self, row: usize) -> RowView<'_> {
        let [lower, upper] = self.bounds[self.costs.len() + row];
        (lower, &self.rows[row], upper)
    }

    fn load(&self) -> Simplex {
        let rows: Vec<RowView> = (0..self.rows.len()).map(|row| self.view(row)).collect();
        let mut simplex = Simplex::new(&self.bounds[..self.costs.len()], &rows);
        self.costs.iter().enumerate().for_each(|(column, &cost)| simplex.set_cost(column, cost));
        simplex
    }

    /// Checks the point and its prices from the definition.
    fn assert_optimal(&self, simplex: &Simplex) {
        let mut values = simplex.point();
        let mut prices = self.costs.clone();
        for (row, terms) in self.rows.iter().enumerate() {
            let price = simplex.reduced_cost(simplex.row_variable(row));
            values.push(terms.iter().map(|&(column, factor)| factor * values[column]).sum());
            terms.iter().for_each(|&(column, factor)| prices[column] -= price * factor);
            prices.push(price);
        }
        for ((value, price), [lower, upper]) in values.into_iter().zip(prices).zip(&self.bounds) {
            assert!(lower - 1e-6 <= value && value <= upper + 1e-6, "{self:?}");
            assert!(price < 1e-6 || value < lower + 1e-6, "{self:?}");
            assert!(price > -1e-6 || value > upper - 1e-6, "{self:?}");
        }
    }

    /// Every verdict is tied to the checked optimum of some program.
    fn assert_verdict(&self, simplex: &mut Simplex) -> Status {
        let status = simplex.solve(&Stop::default());
        match status {
            Status::Optimal => self.assert_optimal(simplex),
            Status::Infeasible => assert!(self.violations().optimum() > 1e-7, "{self:?}"),
            Status::Unbounded => {
                assert!(self.violations().optimum() < 1e-7, "{self:?}");
                assert!(self.rays().optimum() < -1e-7, "{self:?}");
            }
            _ => panic!("{status:?} on {self:?}"),
        }
        status
    }

    fn optimum(&self) -> f64 {
        let mut simplex = self.load();
        assert_eq!(simplex.solve(&Stop::default()), Status::Optimal, "{self:?}");
        self.assert_optimal(&simplex);
        simplex.point().iter().zip(&self.costs).map(|(value, cost)| value * cost).sum()
    }

    fn violations(&self) -> Case {
        let mut case = Case { costs: vec![0.0; self.costs.len()], ..self.clone() };
        for row in 0..self.rows.len() {
            for sign in [1.0, -1.0] {
                case.rows[row].push((case.costs.len(), sign));
                case.bounds.insert(case.costs.len(), [0.0, INF]);
                case.costs.push(1.0);
            }
        }
        case
    }

    fn rays(&self) -> Case {
        let side = |bound: f64| if bound.is_finite() { 0.0 } else { bound.signum() };
        Case { bounds: self.bounds.iter().map(|pair| pair.map(side)).collect(), ..self.clone() }
    }
}

fn small(rng: &mut Pcg64) -> f64 {
    f64::from(rng.random_range(-3..=3))
}

fn random_bounds(rng: &mut Pcg64) -> [f64; 2] {
    let lower = if rng.random_bool(0.9) { -small(rng).abs().min(small(rng).abs()) } else { 1.0 };
    match rng.random_range(0..12) {
        0 => [-INF, INF],
        1 => [lower, lower],
        2..5 => [-INF, -lower],
        5..8 => [lower, INF],
        _ => [lower, lower + 1.0 + small(rng).abs()],
    }
}

fn random_row(columns: usize, rng: &mut Pcg64) -> Vec<(usize, f64)> {
    let density = rng.random_range(0.1..1.0);
    let entry = |column| (column, if rng.random_bool(density) { small(rng) } else { 0.0 });
    (0..columns).map(entry).filter(|term| term.1 != 0.0).collect()
}

fn random_case(size: usize, rng: &mut Pcg64) -> Case {
    let (columns, rows) = (rng.random_range(0..size), rng.random_range(0..size));
    Case {
        costs: (0..columns).map(|_| small(rng)).collect(),
        bounds: (0..columns + rows).map(|_| random_bounds(rng)).collect(),
        rows: (0..rows).map(|_| random_row(columns, rng)).collect(),
    }
}

fn change(case: &mut Case, simplex: &mut Simplex, rng: &mut Pcg64) {
    let (columns, rows) = (case.costs.len(), case.rows.len());
    match rng.random_range(0..7) {
        0 | 1 if columns > 0 => {
            let column = rng.random_range(0..columns);
            case.costs[column] = small(rng);
            simplex.set_cost(column, case.costs[column]);
        }
        2 | 3 if columns > 0 => {
            let (variable, bounds) = (rng.random_range(0..columns + rows), random_bounds(rng));
            case.bounds[variable] = bounds;
            simplex.set_bounds(variable, bounds[0], bounds[1]);
        }
        4 | 5 if rows > 0 => {
            let row = rng.random_range(0..rows);
            case.rows[row] = random_row(columns, rng);
            case.bounds[columns + row] = random_bounds(rng);
            simplex.replace_row(row, case.view(row));
        }
        _ => {
            case.rows.push(random_row(columns, rng));
            case.bounds.push(random_bounds(rng));
            simplex.add_row(case.view(rows));
        }
    }
}

#[test]
fn every_verdict_has_a_certificate_through_warm_changes() {
    let mut rng = Pcg64::seed_from_u64(2);
    let mut seen = Vec::new();
    for size in [[4; 400].as_slice(), &[9; 400], &[40; 30]].concat() {
        let mut case = random_case(size, &mut rng);
        let mut simplex = case.load();
        for _ in 0..8 {
            seen.push(case.assert_verdict(&mut simplex));
            change(&mut case, &mut simplex, &mut rng);
        }
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(seen.iter().filter(|&&other| other == status).count() > 500);
    }
}

#[test]
fn the_units_of_rows_and_columns_do_not_matter() {
    let mut rng = Pcg64::seed_from_u64(3);
    for _ in 0..1500 {
        let case = random_case(9, &mut rng);
        let status = case.assert_verdict(&mut case.load());
        let units: Vec<f64> =
            case.bounds.iter().map(|_| 10f64.powi(rng.random_range(-3..=5))).collect();
        let mut scaled = case.clone();
        for (variable, unit) in units.iter().enumerate() {
            scaled.bounds[variable] = case.bounds[variable].map(|bound| bound * unit);
            match variable.checked_sub(case.costs.len()) {
                None => scaled.costs[variable] /= unit,
                Some(row) => scaled.rows[row].iter_mut().for_each(|t| t.1 *= unit / units[t.0]),
            }
        }
        let mut simplex = scaled.load();
        assert_eq!(simplex.solve(&Stop::default()), status, "{scaled:?}");
        if status == Status::Optimal {
            let found: f64 = simplex.point().iter().zip(&scaled.costs).map(|(x, c)| x * c).sum();
            assert!((found - case.optimum()).abs() < 1e-6, "{scaled:?}");
        }
    }
}

#[test]
fn a_cone_with_every_row_through_its_apex_does_not_cycle() {
    let mut rng = Pcg64::seed_from_u64(4);
    for _ in 0..4 {
        let case = Case {
            costs: (0..60).map(|_| small(&mut rng)).collect(),
            bounds: [[[0.0, 1.0]; 60].as_slice(), &[[-INF, 0.0]; 100]].concat(),
            rows: (0..100).map(|_| random_row(60, &mut rng)).collect(),
        };
        assert_eq!(case.assert_verdict(&mut case.load()), Status::Optimal);
    }
}

#[test]
fn a_drifted_dictionary_is_rebuilt() {
    let rows = vec![vec![(0, 1.0), (1, 2.0)], vec![(0, 3.0), (1, 1.0)]];
    let bounds = vec![[0.0, INF], [0.0, INF], [-INF, 4.0], [-INF, 7.0]];
    let case = Case { costs: vec![-1.0, -1.0], bounds, rows };
    let mut simplex = case.load();
    simplex.dictionary.redefine(0, &[(0, 0.4), (1, 1.1)]);
    assert_eq!(case.assert_verdict(&mut simplex), Status::Optimal);
}
