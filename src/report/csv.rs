//! CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::report::flows::{self, Layout};
use crate::solve::{Number, Solution};

pub(super) fn write_solution(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    if !solution.has_network {
        let row = |(name, value): (&str, f64)| vec![name.into(), Number::Real(value).to_string()];
        let rows: Vec<Vec<String>> = solution.variables().map(row).collect();
        return write_table(&["name", "value"], &rows, out);
    }
    writeln!(out, "from,to,flow")?;
    flows::write(solution, &Layout { around: ["", ",", ",", "\n"], between: "", name: cell }, out)
}

pub(crate) fn write_table(
    headings: &[&str],
    rows: &[Vec<String>],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "{}", headings.join(","))?;
    rows.iter().try_for_each(|row| {
        writeln!(out, "{}", row.iter().map(|text| cell(text)).collect::<Vec<_>>().join(","))
    })
}

fn cell(text: &str) -> String {
    match as_text(text) {
        text if text.contains([',', '"', '\n', '\r']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text.into(),
    }
}

/// Spreadsheets run a cell such as `=1+1` even when it is quoted; an apostrophe makes it text.
fn as_text(cell: &str) -> Cow<'_, str> {
    let is_formula = cell.starts_with(['\t', '\r'])
        || (cell.trim_start().starts_with(['=', '+', '-', '@'])
            && !cell.parse::<f64>().is_ok_and(f64::is_finite));
    if is_formula { format!("'{cell}").into() } else { cell.into() }
}
