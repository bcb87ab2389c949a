//! Project files, the log and tags, as text for people.

use super::render::Render;
use crate::store::{Run, RunStatus};
use crate::upkeep::{ProjectBuilt, ProjectExported};
use crate::workspace::tag::RunTagged;

/// A command line can name thousands of files.
const LONGEST_COMMAND_LINE: usize = 300;

/// Users' text must not drive the terminal.
fn inert(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}

fn abridged(command_line: &str) -> String {
    match command_line.char_indices().nth(LONGEST_COMMAND_LINE) {
        Some((end, _)) => inert(&command_line[..end]) + " …",
        None => inert(command_line),
    }
}

impl Render for ProjectExported {
    fn render(&self) -> String {
        format!("Wrote {} step(s) to {}", self.steps, self.output)
    }
}

impl Render for ProjectBuilt {
    fn render(&self) -> String {
        let mut lines = Vec::new();
        for step in &self.steps {
            let label = step.run.map_or("Would run".to_owned(), |run| format!("Run {run}"));
            lines.push(format!(
                "{label}: {}\n    line {}: {}",
                abridged(&step.command_line),
                step.line,
                inert(&step.reason)
            ));
        }
        let updated = if self.dry_run { "Would update" } else { "Updated" };
        lines.extend(self.updated.iter().map(|thing| format!("{updated} {thing}")));
        if lines.is_empty() {
            lines.push("The database has all that the file asks for; there is nothing to do.".to_owned());
        }
        if !self.not_in_file.is_empty() {
            lines.push("These are not in the file, and are kept:".to_owned());
            lines.extend(self.not_in_file.iter().map(|thing| format!("  {}", inert(thing))));
        }
        lines.join("\n")
    }
}

impl Render for RunTagged {
    fn render(&self) -> String {
        let verb = if self.is_removed { "no longer has" } else { "has" };
        format!("Run {} {verb} the tag {}", self.tagged_run, self.tag)
    }
}

/// Command lines are too long for a table, so each run has a few lines.
impl Render for Vec<Run> {
    fn render(&self) -> String {
        let mut lines = Vec::new();
        for run in self {
            lines.push(format!("{:>4}  {}", run.id.0, abridged(&run.command_line)));
            let time = run.started_at.get(..16).unwrap_or(&run.started_at).replace('T', " ");
            let outcome = match run.status {
                RunStatus::Ok if run.summary.is_empty() => format!("{} rows changed", run.rows_changed),
                RunStatus::Ok => run.summary.clone(),
                RunStatus::Failed => format!("failed: {}", inert(run.error.as_deref().unwrap_or_default())),
                RunStatus::Incomplete => "incomplete".to_owned(),
            };
            lines.push(format!("      {time} UTC, {:.2} s: {outcome}", run.seconds));
            lines.extend(run.tags.iter().map(|tag| format!("      tag: {tag}")));
            lines.extend(run.note.iter().map(|note| format!("      note: {}", inert(note))));
        }
        if lines.is_empty() { "Nothing has been run yet.".to_owned() } else { lines.join("\n") }
    }
}
