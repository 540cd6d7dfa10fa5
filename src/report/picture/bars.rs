//! The variables of a model that has neither a network nor two forms.

use super::svg::{BLUE, HEADER, Panel, brief, shortened, through};
use crate::report::text::{real, short};
use crate::solve::Solution;

const MOST_BARS: usize = 30;
const ROW: f64 = 22.0;
/// The pixels between which the bars lie.
const SPAN: [f64; 2] = [160.0, 540.0];

pub(super) fn panel(solution: &Solution) -> Panel {
    let mut title = match solution.objective_number() {
        Some(objective) => format!("Objective: {} ({})", short(objective), solution.status),
        None => format!("No point: {}", solution.status),
    };
    let mut variables: Vec<(&str, f64)> = solution.variables().collect();
    if variables.len() > MOST_BARS {
        title += &format!(", largest {MOST_BARS} of {}", variables.len());
        variables.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        variables.truncate(MOST_BARS);
    }
    let mut panel = Panel::new(&title, [640.0, HEADER + ROW * (variables.len() + 1) as f64]);
    let low = variables.iter().map(|it| it.1).fold(0.0, f64::min);
    let high = variables.iter().map(|it| it.1).fold(f64::MIN_POSITIVE, f64::max);
    let x = |value: f64| SPAN[0] + (SPAN[1] - SPAN[0]) * ((value - low) / (high - low));
    for (index, (name, value)) in variables.into_iter().enumerate() {
        let top = HEADER + 6.0 + ROW * index as f64;
        let (start, end, bottom) = (x(0.0), x(value), top + 15.0);
        panel.item(&format!("v{index}"), &format!("{name} = {}", real(value)), |panel| {
            panel.text([SPAN[0] - 8.0, top + 12.0], "end", &shortened(name, 19));
            panel.area(
                &through(&[[start, top], [end, top], [end, bottom], [start, bottom]]),
                BLUE,
                "",
            );
            panel.text([start.max(end) + 6.0, top + 12.0], "note", &brief(value));
        });
    }
    panel
}
