//! `--plot`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use crate::cli::Output;
use crate::report::picture::{Picture, Trace};
use crate::report::plan::write_plan;
use crate::report::{Format, comparison};
use crate::{Model, Options, Solution};

/// For the LPs that find a polygon, and for the maximum flow.
const DRAWING_LIMIT: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub(super) struct PlotPath {
    path: PathBuf,
    is_page: bool,
}

impl PlotPath {
    pub fn parse(text: &str) -> Result<PlotPath, &'static str> {
        let extension = Path::new(text).extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some(kind @ ("svg" | "html" | "htm")) => {
                Ok(PlotPath { path: text.into(), is_page: kind != "svg" })
            }
            _ => Err("the file's name must end in .svg or .html"),
        }
    }

    /// Finds out before the solve whether the file can be written.
    pub fn open(&self) -> Result<Plot> {
        Ok(Plot { output: Output::open(Some(&self.path))?, is_page: self.is_page })
    }
}

pub(super) struct Plot {
    output: Output,
    is_page: bool,
}

impl Plot {
    pub fn spare(&self, inputs: &[PathBuf]) -> Result<()> {
        self.output.spare(inputs)
    }

    pub fn solution(
        self,
        path: &Path,
        model: &Model,
        solution: &Solution,
        mut options: Options,
    ) -> Result<()> {
        // The solve may have used up the user's time limit.
        options.started = None;
        let options = options.time_limit(DRAWING_LIMIT);
        let picture = Picture::of_solution(model, solution, &options.context(model)?)?;
        let mut sections = vec![("Summary", solution.to_string())];
        if self.is_page {
            let plan = crate::plan(model, &options)?;
            sections.push(("Plan", as_text(|out| write_plan(&plan, Format::Text, out))?));
        }
        self.write(&picture, path, &sections)
    }

    pub fn comparison(self, path: &Path, solutions: &[Solution], traces: &[Trace]) -> Result<()> {
        let table = as_text(|out| comparison::write(solutions, Format::Text, out))?;
        self.write(&Picture::of_comparison(solutions, traces), path, &[("Summary", table)])
    }

    fn write(self, picture: &Picture, model: &Path, sections: &[(&str, String)]) -> Result<()> {
        let title = model.file_name().unwrap_or_default().to_string_lossy();
        let text = if self.is_page { picture.html(&title, sections) } else { picture.svg() };
        self.output.write(|out| out.write_all(text.as_bytes()))
    }
}

fn as_text(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes)?)
}
