//! Prints the scores of `lm score` as they come, so that a text need not fit in memory.

use std::io::Write;
use std::path::Path;

use serde_json::json;

use super::console::Console;
use super::render::fields;
use crate::error::Result;
use crate::store::Kind;
use crate::workspace::lm::{LineScore, LinesScored, ScoreLines, Scorer};

pub fn run(request: &ScoreLines, console: &Console) -> Result<()> {
    if request.summary {
        let totals = score(request, console, |_| Ok(()))?;
        return console.print_either(&totals, || Ok(fields(&LinesScored { warnings: Vec::new(), ..totals })));
    }
    if console.global.json {
        let mut scores = Vec::new();
        let mut value = json!(score(request, console, |line| {
            scores.push(line);
            Ok(())
        })?);
        value["line_scores"] = json!(scores);
        return console.print_either(&value, || Ok(String::new()));
    }
    let mut is_first = true;
    let totals =
        console.stream(|out| score(request, console, |line| write_rows(&line, std::mem::take(&mut is_first), out)))?;
    console.observer().notice(&format!(
        "perplexity {:.2} over {} tokens, of which {:.2}% are unknown",
        totals.perplexity,
        totals.tokens,
        100.0 * totals.oov_rate
    ));
    Ok(())
}

fn score(request: &ScoreLines, console: &Console, visit: impl FnMut(LineScore) -> Result<()>) -> Result<LinesScored> {
    let load = || match console.names_file(Kind::Lm, &request.model)? {
        true => Scorer::open(Path::new(&request.model), request.exact, console.budget()),
        false => console.workspace()?.with_observer(console.progress_only()).scorer(&request.model),
    };
    let totals = request.run(load, console.budget(), &console.cancellation, visit)?;
    for warning in &totals.warnings {
        console.observer().warning(warning);
    }
    Ok(totals)
}

fn write_rows(LineScore { line, score }: &LineScore, has_header: bool, out: &mut dyn Write) -> Result<()> {
    if score.words.is_empty() {
        if has_header {
            writeln!(out, "line\tlog10_probability\tperplexity\ttokens\toov_tokens\ttext")?;
        }
        write!(out, "{line}\t{:.4}\t{:.2}\t{}", score.log10_probability, score.perplexity, score.tokens)?;
        return Ok(writeln!(out, "\t{}\t{}", score.oov_tokens, score.text.replace(char::is_control, " "))?);
    }
    if has_header {
        writeln!(out, "line\tlog10_probability\tngram_length\toov\tword")?;
    }
    for word in &score.words {
        writeln!(out, "{line}\t{:.4}\t{}\t{}\t{}", word.log10_probability, word.ngram_length, word.oov, word.word)?;
    }
    Ok(())
}
