//! `mmf export`.

use std::path::PathBuf;

use anyhow::Result;

use crate::cli::flags::{Loaded, ModelFlags};
use crate::cli::{Exit, Output};
use crate::model::Structure;
use crate::reference::stated_json;
use crate::{Diagnostic, FileFormat, Formulation};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  mmf export models/bridge.mmf --output bridge.lp
  mmf export roads.max --output roads.mps --formulation split")]
pub(super) struct Arguments {
    /// A .lp or .mps file, - for LP on standard output, or a .json file for the model as stated
    #[arg(long, short, value_name = "FILE", value_parser = target)]
    output: (PathBuf, Option<FileFormat>),
    /// How `maximal` is written [default: the model's own option, or else side]
    #[arg(long, value_enum, ignore_case = true)]
    formulation: Option<Formulation>,
    #[command(flatten)]
    flags: ModelFlags,
}

/// JSON has no `FileFormat`, since it holds the model and not a program.
fn target(text: &str) -> Result<(PathBuf, Option<FileFormat>), String> {
    let format = match text.rsplit('.').next().unwrap_or_default().to_lowercase().as_str() {
        "lp" | "-" => Some(FileFormat::Lp),
        "mps" => Some(FileFormat::Mps),
        "json" => None,
        _ => return Err("the name must end in .lp, .mps or .json".into()),
    };
    Ok((text.into(), format))
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    let (flags, (path, format)) = (&arguments.flags, &arguments.output);
    let output = Output::open(Some(path))?;
    let Loaded { model, options, .. } = flags.load()?;
    output.spare(&model.files)?;
    let Some(format) = *format else {
        output.write(|out| writeln!(out, "{}", stated_json(&model)))?;
        return Ok(Exit::Success);
    };
    if arguments.formulation.is_some() && !matches!(model.structure, Structure::Maximal) {
        flags.warn(&[Diagnostic::new("`--formulation` matters only for a model with `maximal`")]);
    }
    let in_file = model.settings.options.iter().map(|(name, value)| (&name.text, &value.text));
    let in_flags = options.method_options.iter().map(|(name, value)| (name, value));
    let stated =
        in_file.chain(in_flags).rfind(|option| option.0.eq_ignore_ascii_case("formulation"));
    let formulation =
        arguments.formulation.or(stated.and_then(|option| Formulation::named(option.1)));
    let export = crate::export(&model, formulation.unwrap_or_default(), &options)?;
    output.write(|out| export.write(format, out))?;
    Ok(Exit::Success)
}
