//! The plots of the other experiments, by the view that each is read from.

use super::plot::{Plot, Series};
use super::rows::{Row, groups, number, text};

pub fn plots(view: &str, rows: &[Row]) -> Vec<Plot> {
    let by = |column: &'static str| move |row: &Row| text(row, column);
    match view {
        "vocabulary_report" => groups(rows, by("training_words"))
            .into_iter()
            .map(|(words, rows)| {
                let series = groups(rows, by("cutoff"))
                    .into_iter()
                    .map(|(cutoff, rows)| Series::through(cutoff, rows, "vocabulary_size", "adjusted_perplexity"));
                Plot::lines(
                    format!("Cut-offs with {words} training words"),
                    "Vocabulary size (words)",
                    "Adjusted perplexity",
                    series.collect(),
                )
            })
            .collect(),
        "adaptation_report" => {
            let setting = |row: &Row| {
                format!(
                    "{} + {}% general, {}",
                    text(row, "task_corpus"),
                    text(row, "general_percent"),
                    text(row, "vocabulary_limit")
                )
            };
            groups(rows, setting).into_iter().map(|(setting, rows)| weight_curve(setting, rows)).collect()
        }
        "filler_report" => groups(rows, by("fillers_told_apart"))
            .into_iter()
            .map(|(apart, rows)| {
                let title = if apart == "1" {
                    "Insertion and selection models"
                } else {
                    "Insertion models, all fillers as one word"
                };
                Plot::bars(
                    title,
                    "Perplexity (lower is better)",
                    rows.into_iter().filter_map(|row| Some((filler_label(row), number(row, "perplexity")?))).collect(),
                )
            })
            .collect(),
        "filler_curve" => [("perplexity", "Perplexity"), ("f", "F of filler positions")]
            .map(|(column, label)| {
                let series = Series::through("crf".into(), rows.iter().collect(), "training_words", column);
                Plot::lines(format!("Learning curve: {label}"), "Training words", label, vec![series])
            })
            .into(),
        "unit_coverage" => {
            let series = groups(rows, by("segmentation"))
                .into_iter()
                .map(|(name, rows)| Series::through(name, rows, "vocabulary_size", "coverage"));
            vec![Plot::lines(
                "Coverage curve",
                "Vocabulary size (units)",
                "Share of the text covered",
                series.collect(),
            )]
        }
        "topic_report" => {
            let bars = rows.iter().filter_map(|row| Some((text(row, "condition"), number(row, "perplexity")?)));
            vec![Plot::bars("Topic adaptation", "Perplexity (lower is better)", bars.collect())]
        }
        _ => Vec::new(),
    }
}

fn weight_curve(title: String, rows: Vec<&Row>) -> Plot {
    const COLUMN: &str = "adjusted_perplexity";
    let (weighted, others): (Vec<&Row>, Vec<&Row>) = rows.into_iter().partition(|row| row["condition"] == "weighted");
    let levels = others.into_iter().filter_map(|row| Series::level(&text(row, "condition"), row, COLUMN));
    Plot::lines(
        title,
        "Weight of the in-task counts",
        "Adjusted perplexity",
        [Series::through("weighted".into(), weighted, "weight", COLUMN)].into_iter().chain(levels).collect(),
    )
}

fn filler_label(row: &Row) -> String {
    let part = |column: &str, before: &str| {
        Some(text(row, column))
            .filter(|value| !matches!(&**value, "" | "1"))
            .map_or(String::new(), |value| format!("{before}{value}"))
    };
    text(row, "insertion")
        + &part("omit_text", " without ")
        + &part("selection", " + ")
        + &part("samples", " ×")
        + if row["standalone"] == 1 { ", standalone" } else { "" }
}
