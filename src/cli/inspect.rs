//! `mmf check` and `mmf plan`.

use anyhow::Result;

use crate::cli::flags::{Loaded, ModelFlags};
use crate::cli::{Exit, Output};
use crate::report::plan::{write_check, write_plan};
use crate::{Model, Plan};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    flags: ModelFlags,
}

pub(super) fn check(Arguments { flags }: &Arguments) -> Result<Exit> {
    let (model, plan) = planned(flags)?;
    Output::open(None)?.write(|out| write_check(&model, &plan, flags.format(None), out))?;
    Ok(Exit::Success)
}

pub(super) fn plan(Arguments { flags }: &Arguments) -> Result<Exit> {
    let (_, plan) = planned(flags)?;
    Output::open(None)?.write(|out| write_plan(&plan, flags.format(None), out))?;
    Ok(Exit::Success)
}

fn planned(flags: &ModelFlags) -> Result<(Model, Plan)> {
    let Loaded { model, options, .. } = flags.load()?;
    let plan = crate::plan(&model, &options)?;
    flags.warn(&plan.warnings);
    Ok((model, plan))
}
