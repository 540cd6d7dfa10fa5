//! `mmf solve`.

use std::path::PathBuf;

use anyhow::Result;

use crate::Status;
use crate::cli::flags::{Loaded, ModelFlags, catch_interrupt};
use crate::cli::plot::PlotPath;
use crate::cli::progress::ProgressLine;
use crate::cli::{Exit, Output};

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
    // A long run should not keep the user from warnings that are known already.
    flags.warn(&model.warnings);
    let line = ProgressLine::start("solving", flags.quiet);
    let watched = options.clone().cancellation(&catch_interrupt()).on_progress(line.callback());
    let mut solution = crate::solve(&model, &watched)?;
    drop(line);
    solution.read_seconds = read_seconds;
    flags.warn(&solution.warnings[model.warnings.len()..]);
    output.write(|out| solution.write(flags.format(arguments.output.as_deref()), out))?;
    if let Some(plot) = plot {
        plot.solution(&flags.path, &model, &solution, options)?;
    }
    Ok(match solution.status {
        Status::Optimal | Status::Feasible => Exit::Success,
        Status::Infeasible | Status::Unbounded => Exit::NoOptimum,
        Status::Unknown => Exit::Undecided,
    })
}
