//! Ways to run the library and the command that every test file shares.

use std::io::Write;
use std::process::{Command, Stdio};

use mmf::{Model, Options, Solution};

/// One thread, so that runs repeat.
pub fn options() -> Options {
    Options::new().threads(1)
}

pub fn try_solve(text: &str, options: &Options) -> mmf::Result<Solution> {
    mmf::solve(&Model::parse(text)?, options)
}

#[track_caller]
pub fn solve_text(text: &str, options: &Options) -> Solution {
    match try_solve(text, options) {
        Ok(solution) => solution,
        Err(error) => panic!("{error}\nwith {options:?} on\n{text}"),
    }
}

/// Within 1e-6 of the expected value's size.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{found}, not {expected}");
}

/// How the command ended.
#[derive(Debug)]
pub struct Run {
    /// -1 if a signal ended it.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        match serde_json::from_str(&self.stdout) {
            Ok(value) => value,
            Err(error) => panic!("{error} in {self:?}"),
        }
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Run {
        Run {
            code: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}

/// The command, to be run from the repository's root with its streams piped.
pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mmf"));
    command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn mmf(arguments: &[&str]) -> Run {
    mmf_with_input(arguments, "")
}

pub fn mmf_with_input(arguments: &[&str], input: &str) -> Run {
    let mut child = command(arguments).spawn().expect("mmf starts");
    // A command that fails early does not read its input.
    let _ = child.stdin.take().expect("stdin is piped").write_all(input.as_bytes());
    child.wait_with_output().expect("mmf ends").into()
}
