//! Scores a typed sentence word by word, under one model or two.

use maud::{Markup, html};

use super::view::View;
use crate::decoding::scoring::{SentenceScore, WordScore};
use crate::error::Result;
use crate::store::Kind;

/// A word is marked if one model finds it twice as likely as the other.
const MARKED_GAIN: f64 = std::f64::consts::LOG10_2;

pub fn score(view: &View<'_>) -> Result<Markup> {
    let models = view.names(Kind::Lm, |_| true)?;
    if models.is_empty() {
        return Ok(html! { h1 { "Score" } p { "There is no model yet; see " code { "iikae lm --help" } "." } });
    }
    let mut chosen = vec![view.choice("first", &models), view.choice("second", &models)];
    chosen.dedup();
    let mut scored = Vec::new();
    let mut warnings = Vec::new();
    if !view.get("q").is_empty() {
        for name in chosen {
            let scorer = view.service.scorers.current(&view.service.workspace, name)?;
            scored.push((name, scorer.score(view.get("q"))));
            warnings.extend(scorer.warnings().iter().cloned());
        }
    }
    Ok(html! {
        h1 { "Score " small { "log10 probabilities" } }
        form {
            (view.input("Sentence", "q")) (view.select("First model", "first", &models))
            (view.select("Second model", "second", &models)) button { "Score" }
        }
        @for warning in &warnings { p.warning { (warning) } }
        @if are_cut_alike(&scored) {
            (table(&scored))
        } @else {
            @if !scored.is_empty() { p.warning { "The models cut this sentence differently, so compare only the totals." } }
            @for one in scored.chunks(1) { (table(one)) }
        }
    })
}

fn are_cut_alike(scored: &[(&str, SentenceScore)]) -> bool {
    match scored {
        [(_, first), (_, second)] => {
            first.words.iter().map(|word| &word.word).eq(second.words.iter().map(|word| &word.word))
        }
        others => !others.is_empty(),
    }
}

/// Takes one or two models' scores of the same words.
fn table(scored: &[(&str, SentenceScore)]) -> Markup {
    let gain = |of: &dyn Fn(&SentenceScore) -> f64| scored.get(1).map(|(_, second)| of(second) - of(&scored[0].1));
    let gain_cell = |gain: Option<f64>| {
        html! {
            @if let Some(gain) = gain {
                td.number { @if gain.abs() >= MARKED_GAIN { mark { (format!("{gain:+.2}")) } } @else { (format!("{gain:+.2}")) } }
            }
        }
    };
    html! {
        div.scroll { table {
            thead { tr {
                th { "Word" }
                @for (name, _) in scored { th.number { (name) } th { "From" } }
                @if scored.len() > 1 { th.number { "Gain" } }
            } }
            tbody lang="ja" { @for (index, word) in scored[0].1.words.iter().enumerate() { tr {
                td { (word.word) }
                @for (_, sentence) in scored {
                    td.number { (format!("{:.2}", sentence.words[index].log10_probability)) }
                    td { (origin(&sentence.words[index])) }
                }
                (gain_cell(gain(&|sentence| sentence.words[index].log10_probability)))
            } } }
            tfoot { tr {
                th { "In all" }
                @for (_, sentence) in scored {
                    td.number { (format!("{:.2}", sentence.log10_probability)) }
                    td { (format!("perplexity {:.1}", sentence.perplexity)) }
                }
                (gain_cell(gain(&|sentence| sentence.log10_probability)))
            } }
        } }
    }
}

fn origin(word: &WordScore) -> String {
    match word.ngram_length {
        _ if word.oov => "unknown word".to_owned(),
        0 => "network".to_owned(),
        length if word.taught => format!("taught {length}-gram"),
        length => format!("{length}-gram"),
    }
}
