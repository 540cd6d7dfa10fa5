//! Incumbent, bound and time on a terminal while a run lasts.

use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::Progress;
use crate::report::text::real;

/// Clears its line when dropped.
pub(super) struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub fn start(title: &str, quiet: bool) -> ProgressLine {
        if quiet || !std::io::stderr().is_terminal() {
            return ProgressLine(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template("{spinner} {prefix} {elapsed} {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_prefix(title.to_owned());
        bar.enable_steady_tick(Duration::from_millis(200));
        ProgressLine(bar)
    }

    pub fn callback(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let bar = self.0.clone();
        move |progress| {
            if !bar.is_hidden() {
                let [best, bound] = [progress.objective, progress.bound]
                    .map(|value| value.map_or("none".into(), real));
                bar.set_message(format!("best {best}, bound {bound}"));
            }
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
