//! Errors and warnings on standard error.

use std::io::{IsTerminal, Write};

use ariadne::{Color, Config, Label, Report, ReportKind, Source};

use crate::report::text::printable;
use crate::{Diagnostic, Error, Place};

pub(super) fn error(error: &anyhow::Error) {
    let kind = ("Error", Color::Red);
    match error.downcast_ref() {
        Some(Error::Invalid(diagnostics)) => diagnostics.iter().for_each(|one| show(kind, one)),
        Some(Error::Unsupported(_)) => {
            let text = format!("{error:#}");
            let (message, hints) = text.split_once('\n').unwrap_or((&text, ""));
            show(kind, &hints.lines().fold(Diagnostic::new(message), Diagnostic::hint));
        }
        _ => show(kind, &Diagnostic::new(format!("{error:#}"))),
    }
}

pub(super) fn warning(warning: &Diagnostic) {
    show(("Warning", Color::Yellow), warning);
}

fn show(kind: (&str, Color), diagnostic: &Diagnostic) {
    let place = diagnostic.place.as_deref();
    let text = place.and_then(|place| with_line(kind, diagnostic, place));
    let text = text.unwrap_or_else(|| without_line(kind.0, diagnostic).into_bytes());
    // With standard error closed, there is nowhere left to complain.
    let _ = std::io::stderr().write_all(&text);
}

fn without_line(kind: &str, diagnostic: &Diagnostic) -> String {
    let place = diagnostic.place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default();
    let first = format!("{kind}: {place}{}", diagnostic.message);
    let hints = diagnostic.hints.iter().map(|hint| format!("  Help: {hint}"));
    let text = diagnostic.place.iter().filter(|place| !place.text.is_empty());
    let text = text.map(|place| format!("  | {}", place.text));
    std::iter::once(first).chain(text).chain(hints).map(|line| printable(&line) + "\n").collect()
}

/// `None` where the line's text is not known as far as the fault, or lies very deep in its file.
fn with_line(kind: (&str, Color), diagnostic: &Diagnostic, place: &Place) -> Option<Vec<u8>> {
    // The added space gives a fault at the line's end something to point at.
    let line = printable(&place.text).replace(['\u{2028}', '\u{2029}'], " ") + " ";
    let length = line.chars().count();
    let span = place.characters.clone().unwrap_or(0..length - 1);
    // Ariadne numbers its margin by counting lines, so blank ones stand for those before.
    let skipped = place.line.saturating_sub(1);
    if length == 1 || span.start >= length || skipped > 200_000 {
        return None;
    }
    let span = skipped + span.start..skipped + span.end.clamp(span.start + 1, length);
    let file = printable(&place.file);
    let is_coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let mut label = Label::new((&file, span.clone())).with_message("here");
    if is_coloured {
        label = label.with_color(kind.1);
    }
    // Ariadne colours a kind of our own even when told not to.
    let kind = if kind.0 == "Error" { ReportKind::Error } else { ReportKind::Warning };
    let mut report = Report::build(kind, (&file, span))
        .with_config(Config::default().with_color(is_coloured))
        .with_message(printable(&diagnostic.message))
        .with_label(label);
    report.with_helps(diagnostic.hints.iter().map(|hint| printable(hint)));
    let source = Source::from("\n".repeat(skipped) + &line);
    let mut text = Vec::new();
    report.finish().write((&file, source), &mut text).ok()?;
    Some(text)
}
