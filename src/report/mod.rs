//! Results as text, JSON, YAML, CSV and pictures.

pub(crate) mod comparison;
pub(crate) mod csv;
pub(crate) mod data;
mod flows;
pub(crate) mod picture;
pub(crate) mod plan;
pub(crate) mod text;

use std::fmt;
use std::io::{self, BufWriter, Write};

use crate::solve::Solution;

/// A way to write a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A short summary for people
    #[default]
    Text,
    /// Everything, with exact decimals
    Json,
    /// The same as JSON
    Yaml,
    /// `from,to,flow`, or `name,value` where there is no network
    Csv,
}

impl Solution {
    /// Writes the result as the command does.
    ///
    /// # Errors
    /// Only those of `out`.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match format {
            Format::Text => write!(out, "{self}")?,
            Format::Json | Format::Yaml => data::write_solution(self, format, &mut out)?,
            Format::Csv => csv::write_solution(self, &mut out)?,
        }
        out.flush()
    }
}

/// The summary that [`Format::Text`] writes.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::summary(self))
    }
}
