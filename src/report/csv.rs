//! CSV.

use std::borrow::Cow;
use std::fmt::Write as _;
use std::io::{self, Write};

use crate::solve::{Number, Solution};

pub(super) fn write_solution(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    if !solution.has_network {
        let row = |(name, value): (&str, f64)| vec![name.into(), Number::Real(value).to_string()];
        let rows: Vec<Vec<String>> = solution.variables().map(row).collect();
        return write_table(&["name", "value"], &rows, out);
    }
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["from", "to", "flow"]).map_err(cause)?;
    if let Some(arcs) = &solution.arcs {
        let names: Vec<Cow<str>> = arcs.names.iter().map(|name| as_text(name)).collect();
        let mut flow = String::new();
        for (arc, &[tail, head]) in arcs.ends.iter().enumerate() {
            flow.clear();
            write!(flow, "{}", solution.column(arc)).map_err(io::Error::other)?;
            let record: [&str; 3] = [&names[tail as usize], &names[head as usize], &flow];
            table.write_record(record).map_err(cause)?;
        }
    }
    table.flush()
}

pub(crate) fn write_table(
    headings: &[&str],
    rows: &[Vec<String>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(headings).map_err(cause)?;
    for row in rows {
        table.write_record(row.iter().map(|cell| as_text(cell).into_owned())).map_err(cause)?;
    }
    table.flush()
}

/// Spreadsheets run a cell such as `=1+1` even when it is quoted; an apostrophe makes it text.
fn as_text(cell: &str) -> Cow<'_, str> {
    let is_formula = cell.starts_with(['\t', '\r'])
        || (cell.trim_start().starts_with(['=', '+', '-', '@'])
            && !cell.parse::<f64>().is_ok_and(f64::is_finite));
    if is_formula { format!("'{cell}").into() } else { cell.into() }
}

/// The csv crate's own conversion hides the kind, by which a closed pipe is told from a full disk.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
