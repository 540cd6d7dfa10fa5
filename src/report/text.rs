//! Results for people.

use crate::solve::{Number, Solution, Status};

/// Longer lists are cut short; the other formats have everything.
const LISTED: usize = 20;

pub(crate) fn summary(solution: &Solution) -> String {
    let mut text = columns(&headline(solution), "");
    let flow_row = |arc: usize| {
        let label = solution
            .arcs
            .as_ref()
            .map(|arcs| arcs.ends[arc].map(|node| arcs.names[node as usize].as_str()).join(" -> "));
        vec![label.unwrap_or_default(), short(solution.column(arc))]
    };
    if let Some(blocking) = &solution.blocking {
        text += &section("full arcs that block the rest", blocking.iter().copied(), flow_row);
    } else if let Some(arcs) = &solution.arcs {
        let used = (0..arcs.ends.len()).filter(|&arc| solution.column(arc).to_f64() != 0.0);
        text += &section("arcs with flow", used, flow_row);
    }
    let hides_zeros = solution.variable_names.len() > LISTED;
    let title = if hides_zeros { "variables that are not 0" } else { "variables" };
    let variables = solution.variables().filter(|variable| !hides_zeros || variable.1 != 0.0);
    text + &section(title, variables, |(name, value)| vec![name.into(), real(value)])
}

fn headline(solution: &Solution) -> Vec<Vec<String>> {
    let mut lines = Vec::new();
    let mut add = |label: &str, value: String| lines.push(vec![label.to_owned(), value]);
    add("status", status(solution));
    if let Some(reason) = &solution.reason {
        add("reason", reason.clone());
    }
    let is_proved = solution.status == Status::Optimal;
    if let Some(objective) = solution.objective_number() {
        let label = match solution.blocking {
            Some(_) if is_proved => "worst case",
            Some(_) => "worst found",
            None => "objective",
        };
        add(label, short(objective));
    }
    if let Some(bound) = solution.bound.filter(|_| !is_proved) {
        let gap = solution.gap.map(|gap| format!(" (gap {})", percent(gap)));
        add("bound", real(bound) + &gap.unwrap_or_default());
    }
    if let Some(max_flow) = solution.exact_max_flow {
        add("maximum flow", max_flow.to_string());
        let most = max_flow.to_f64();
        if let Some(worst) = solution.objective.filter(|_| most > 0.0 && most.is_finite()) {
            let exact = solution.exact_objective.map(|worst| Number::Exact(max_flow - worst));
            let lost = exact.unwrap_or(Number::Real(most - worst));
            let hedge = if is_proved { "" } else { "at least " };
            add(
                "can be lost",
                format!("{hedge}{} ({})", short(lost), percent(lost.to_f64() / most)),
            );
        }
    }
    for (index, (value, label)) in solution.forms.iter().flatten().zip(&solution.labels).enumerate()
    {
        add(&format!("y{}", index + 1), format!("{} = {label}", real(*value)));
    }
    let criteria = solution.criteria.iter().flatten().zip(solution.weights.iter().flatten());
    for ((&value, &weight), label) in criteria.zip(&solution.labels) {
        add("criterion", format!("{} = {label} (weight {})", real(value), real(weight)));
    }
    let Solution { method, backend, class, seconds, .. } = solution;
    add("method", format!("{method} on {backend}, class {class}, {seconds:.3} s"));
    lines
}

pub(crate) fn status(solution: &Solution) -> String {
    match solution.status {
        Status::Feasible => "feasible (not proved best)".into(),
        Status::Unknown => "unknown (stopped with no solution)".into(),
        status => status.to_string(),
    }
}

fn section<T>(
    title: &str,
    mut items: impl Iterator<Item = T>,
    row: impl Fn(T) -> Vec<String>,
) -> String {
    let rows: Vec<Vec<String>> = items.by_ref().take(LISTED).map(row).collect();
    let rest = match items.count() {
        _ if rows.is_empty() => return String::new(),
        0 => String::new(),
        rest => format!("  and {rest} more; --format json lists them all\n"),
    };
    format!("\n{title}\n{}{rest}", columns(&rows, "  "))
}

/// Rows as aligned columns, each line ended.
pub(crate) fn columns(rows: &[Vec<String>], indent: &str) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column));
        cells.map(|cell| cell.chars().count()).filter(|&width| width <= 80).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let pad = |(cell, &width): (&String, &usize)| format!("{:width$}", printable(cell));
        let cells: Vec<String> = row.iter().zip(&widths).map(pad).collect();
        format!("{indent}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

/// Users' names must not be able to steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(replace).collect()
}

/// Every digit of an exact number, and ten of any other.
pub(crate) fn short(number: Number) -> String {
    match number {
        Number::Exact(exact) => exact.to_string(),
        Number::Real(value) => real(value),
    }
}

pub(crate) fn real(value: f64) -> String {
    match format!("{value:.9e}").parse::<f64>() {
        Ok(rounded) if rounded.is_finite() => Number::Real(rounded).to_string(),
        _ => value.to_string(),
    }
}

fn percent(share: f64) -> String {
    match 100.0 * share {
        small if small > 0.0 && small < 0.05 => format!("{small:.1e}%"),
        percent => format!("{percent:.1}%"),
    }
}
