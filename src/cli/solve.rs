//! `mmf solve`.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::flags::{Loaded, ModelFlags, catch_interrupt};
use crate::cli::plot::PlotPath;
use crate::cli::progress::ProgressLine;
use crate::cli::{Exit, Output};
use crate::report::text::status;
use crate::{Diagnostic, Format, Solution, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mmf solve models/bridge.mmf
  mmf solve network.max --time-limit 10 --output flows.csv
  mmf solve model.mmf --method mip --option formulation=side --backend highs")]
pub(super) struct Arguments {
    /// Write the result to this file instead of standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the result, as FILE.svg or as the page FILE.html
    #[arg(long, value_name = "FILE", value_parser = PlotPath::parse)]
    plot: Option<PlotPath>,
    #[command(flatten)]
    flags: ModelFlags,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    let flags = &arguments.flags;
    let output = Output::open(arguments.output.as_deref())?;
    let plot = arguments.plot.as_ref().map(PlotPath::open).transpose()?;
    let Loaded { model, options, read_seconds } = flags.load()?;
    output.spare(&model.files)?;
    plot.iter().try_for_each(|plot| plot.spare(&model.files))?;
    let format = flags.format(arguments.output.as_deref());
    let line = ProgressLine::start("solving", flags.quiet);
    let watched = options.clone().cancellation(&catch_interrupt()).on_progress(line.callback());
    let mut solution = crate::solve(&model, &watched)?;
    drop(line);
    solution.read_seconds = read_seconds;
    flags.warn(&solution.warnings);
    if format == Format::Csv {
        flags.warn(untold_status(&solution).as_slice());
    }
    output.write(|out| solution.write(format, out))?;
    if let Some(plot) = plot {
        plot.solution(&flags.path, &model, &solution, options)?;
    }
    Ok(match solution.status {
        Status::Optimal | Status::Feasible => Exit::Success,
        Status::Infeasible | Status::Unbounded => Exit::NoOptimum,
        Status::Unknown => Exit::Undecided,
    })
}

/// CSV has no place for a status.
fn untold_status(solution: &Solution) -> Option<Diagnostic> {
    let reason = solution.reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
    (solution.status != Status::Optimal)
        .then(|| Diagnostic::new(format!("the result is {}{reason}", status(solution))))
}
