//! The plots of the other experiments, by the view that each is read from.

use serde::Deserialize;

use super::plot::{Plot, Series};
use super::rows::{Row, groups, typed};
use crate::error::Result;

pub fn plots(view: &str, rows: &[Row]) -> Result<Vec<Plot>> {
    Ok(match view {
        "vocabulary_report" => cutoff_curves(&typed(rows)?),
        "adaptation_report" => weight_curves(&typed(rows)?),
        "filler_report" => filler_bars(&typed(rows)?),
        "filler_curve" => learning_curves(&typed(rows)?),
        "unit_coverage" => vec![coverage_curves(&typed(rows)?)],
        "topic_report" => vec![topic_bars(typed(rows)?)],
        _ => Vec::new(),
    })
}

#[derive(Deserialize)]
struct VocabularyLine {
    training_words: u64,
    cutoff: String,
    vocabulary_size: f64,
    adjusted_perplexity: f64,
}

fn cutoff_curves(lines: &[VocabularyLine]) -> Vec<Plot> {
    let mut plots = Vec::new();
    for (words, lines) in groups(lines, |line| line.training_words) {
        let series = groups(lines, |line| line.cutoff.clone()).into_iter().map(|(cutoff, lines)| {
            Series::through(cutoff, lines.iter().map(|line| (line.vocabulary_size, line.adjusted_perplexity)))
        });
        let title = format!("Cut-offs with {words} training words");
        plots.push(Plot::lines(title, "Vocabulary size (words)", "Adjusted perplexity", series.collect()));
    }
    plots
}

#[derive(Deserialize)]
struct AdaptationLine {
    task_corpus: String,
    general_percent: f64,
    vocabulary_limit: String,
    condition: String,
    weight: Option<f64>,
    adjusted_perplexity: f64,
}

fn weight_curves(lines: &[AdaptationLine]) -> Vec<Plot> {
    let setting = |line: &AdaptationLine| {
        format!("{} + {}% general, {}", line.task_corpus, line.general_percent, line.vocabulary_limit)
    };
    let mut plots = Vec::new();
    for (title, lines) in groups(lines, setting) {
        let (weighted, others): (Vec<_>, Vec<_>) = lines.into_iter().partition(|line| line.condition == "weighted");
        let points = weighted.iter().filter_map(|line| Some((line.weight?, line.adjusted_perplexity)));
        let mut series = vec![Series::through("weighted".into(), points)];
        series.extend(others.iter().map(|line| Series::level(&line.condition, line.adjusted_perplexity)));
        plots.push(Plot::lines(title, "Weight of the in-task counts", "Adjusted perplexity", series));
    }
    plots
}

/// SQLite has 0 and 1 for false and true.
#[derive(Deserialize)]
struct FillerLine {
    fillers_told_apart: u8,
    insertion: String,
    omit_text: Option<String>,
    selection: Option<String>,
    samples: Option<u32>,
    standalone: Option<u8>,
    perplexity: f64,
}

impl FillerLine {
    fn label(&self) -> String {
        let mut label = self.insertion.clone();
        if let Some(omitted) = &self.omit_text {
            label += &format!(" without {omitted}");
        }
        if let Some(selection) = &self.selection {
            label += &format!(" + {selection}");
        }
        if let Some(samples @ 2..) = self.samples {
            label += &format!(" ×{samples}");
        }
        if self.standalone == Some(1) {
            label += ", standalone";
        }
        label
    }
}

fn filler_bars(lines: &[FillerLine]) -> Vec<Plot> {
    let plot = |(apart, lines): (u8, Vec<&FillerLine>)| {
        let title =
            if apart == 1 { "Insertion and selection models" } else { "Insertion models, all fillers as one word" };
        let bars = lines.iter().map(|line| (line.label(), line.perplexity));
        Plot::bars(title, "Perplexity (lower is better)", bars.collect())
    };
    groups(lines, |line| line.fillers_told_apart).into_iter().map(plot).collect()
}

#[derive(Deserialize)]
struct LearningPoint {
    training_words: f64,
    perplexity: f64,
    f: f64,
}

fn learning_curves(points: &[LearningPoint]) -> Vec<Plot> {
    let curve = |label: &str, measure: fn(&LearningPoint) -> f64| {
        let series = Series::through("crf".into(), points.iter().map(|point| (point.training_words, measure(point))));
        Plot::lines(format!("Learning curve: {label}"), "Training words", label, vec![series])
    };
    vec![curve("Perplexity", |point| point.perplexity), curve("F of filler positions", |point| point.f)]
}

#[derive(Deserialize)]
struct CoveragePoint {
    segmentation: String,
    vocabulary_size: f64,
    coverage: f64,
}

fn coverage_curves(points: &[CoveragePoint]) -> Plot {
    let series = groups(points, |point| point.segmentation.clone()).into_iter().map(|(name, points)| {
        Series::through(name, points.iter().map(|point| (point.vocabulary_size, point.coverage)))
    });
    Plot::lines("Coverage curve", "Vocabulary size (units)", "Share of the text covered", series.collect())
}

#[derive(Deserialize)]
struct TopicLine {
    condition: String,
    perplexity: f64,
}

fn topic_bars(lines: Vec<TopicLine>) -> Plot {
    let bars = lines.into_iter().map(|line| (line.condition, line.perplexity));
    Plot::bars("Topic adaptation", "Perplexity (lower is better)", bars.collect())
}
