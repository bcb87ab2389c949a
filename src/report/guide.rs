//! What the conditions of an experiment mean, and which of them did best.

use serde_json::Value;

use super::rows::{Row, groups};
use super::table::{Table, readable};

/// How to read one view of results.
struct Reading {
    view: &'static str,
    /// The column that names what is compared.
    condition: &'static str,
    /// The column in which lower is better.
    measure: &'static str,
    /// Rows compete only if they agree in this column.
    within: Option<&'static str>,
    /// The columns that tell two rows of one condition apart.
    settings: &'static [&'static str],
    /// The conditions that are there to measure against, and that nobody could choose.
    references: &'static [&'static str],
    meanings: &'static [(&'static str, &'static str)],
}

const REPLACEMENT: Reading = Reading {
    view: "perplexity_report",
    condition: "condition",
    measure: "perplexity",
    within: Some("training_set"),
    settings: &["top_n"],
    references: &["closed", "frames-only", "random"],
    meanings: &[
        ("baseline", "The training set alone, with Witten-Bell smoothing. Each percentage is the change from it."),
        ("noun", "The baseline, plus up to N sentences for each of its own in which a noun is replaced."),
        ("verb", "The baseline, plus up to N sentences for each of its own in which a verb is replaced."),
        ("both", "The baseline, plus up to N sentences for each of its own in which a noun or a verb is replaced."),
        (
            "random",
            "A control: the places of \"both\", filled with random words. What it gains is smoothing, not meaning.",
        ),
        ("kneser-ney", "The training set alone, with Kneser-Ney smoothing."),
        ("neighbours", "Kneser-Ney, with each word also replaced by the words that are used like it."),
        ("auto", "What lm auto finds, which may mix in the large corpus. It is tuned on held-out text."),
        ("network", "What lm auto --network finds."),
        ("frames-only", "A reference, not a method: a model of the large corpus alone, without the training set."),
        ("closed", "A reference, not a method: a model of text from the test's own task, which a real user lacks."),
    ],
};

const READINGS: [Reading; 6] = [
    REPLACEMENT,
    Reading {
        view: "vocabulary_report",
        condition: "vocabulary_size",
        measure: "adjusted_perplexity",
        within: Some("training_percent"),
        settings: &["cutoff"],
        references: &[],
        meanings: &[],
    },
    Reading {
        view: "adaptation_report",
        condition: "condition",
        measure: "adjusted_perplexity",
        within: Some("task_corpus"),
        settings: &["weight", "vocabulary_limit", "general_percent"],
        references: &[],
        meanings: &[
            ("task-only", "The task's text alone."),
            ("general-only", "The general corpus alone."),
            (
                "weighted",
                "The counts of both together, with the task's text counted several times, as its weight says.",
            ),
            ("mix", "A mixture of two Kneser-Ney models, one of each, with the weight tuned on held-out text."),
        ],
    },
    Reading {
        view: "filler_report",
        condition: "insertion",
        measure: "perplexity",
        within: Some("fillers_told_apart"),
        settings: &["selection", "omit_text", "samples", "standalone"],
        references: &["true transcript"],
        meanings: &[
            ("none", "The transcript without any filler."),
            ("true transcript", "A reference, not a method: the transcript with the fillers that were really said."),
            ("crf", "Fillers are put where a CRF over the two words on either side expects them."),
            ("word", "Fillers are put where the two words before make them likely."),
            ("pos", "Fillers are put where the two parts of speech before make them likely."),
            ("unigram", "Fillers are put anywhere, at one rate."),
        ],
    },
    Reading {
        view: "unit_report",
        condition: "segmentation",
        measure: "perplexity_per_character",
        within: None,
        settings: &[],
        references: &[],
        meanings: &[
            ("morphemes", "The text as the analyser cuts it."),
            ("most-likely", "The text cut wherever people more often cut than not."),
            ("drawn", "The text cut at random, each place as often as people cut there."),
        ],
    },
    Reading {
        view: "topic_report",
        condition: "condition",
        measure: "perplexity",
        within: None,
        settings: &[],
        references: &[],
        meanings: &[
            ("base", "The base corpus alone."),
            (
                "all-candidates",
                "The base corpus, plus the outside trigrams of every word that is typical of the topic.",
            ),
            ("selected", "The same, but only for the words whose trigrams lower the topic text's perplexity."),
            ("topic-only", "The topic's text alone."),
        ],
    },
];

const LIKE_RANDOM: (&str, &str) = ("≈ random", "The test text cannot tell this result from the random control's.");

const ADJUSTED: (&str, &str) = (
    "adjusted_perplexity",
    "Perplexity with a charge for each unknown word, so that a small vocabulary gains no advantage.",
);

/// What a reader needs beside the figures.
#[derive(Default)]
pub struct Guide {
    /// Sentences that name the best of each group.
    pub findings: Vec<String>,
    /// The conditions that occur, each with its meaning.
    pub terms: Vec<(&'static str, &'static str)>,
}

impl Guide {
    pub fn add(&mut self, view: &str, rows: &[Row]) {
        if view == "random_margins" && rows.iter().any(|row| row["within_noise"] == 1) {
            self.terms.push(LIKE_RANDOM);
        }
        let Some(reading) = READINGS.iter().find(|reading| reading.view == view) else { return };
        let occurs = |term: &str| rows.iter().any(|row| row[reading.condition] == term);
        self.terms.extend(reading.meanings.iter().filter(|(term, _)| occurs(term)));
        self.terms.extend(Some(ADJUSTED).filter(|(column, _)| reading.measure == *column));
        for row in reading.best_rows(rows).into_iter().map(|index| &rows[index]) {
            let is_name = |column: &str| {
                row[column].is_string() && [Some(reading.condition), reading.within].contains(&Some(column))
            };
            let named = |column: &&str| match readable(&row[*column]) {
                value if value.is_empty() => None,
                value if is_name(column) => Some(value),
                value => Some(format!("{column} = {value}")),
            };
            let group = reading.within.as_ref().and_then(named).map_or(String::new(), |group| format!(" for {group}"));
            let choice: Vec<String> = [reading.condition].iter().chain(reading.settings).filter_map(named).collect();
            let figure = named(&reading.measure).unwrap_or_default();
            self.findings.push(format!("The best{group} is {}, with {figure}.", choice.join(", ")));
        }
    }
}

impl Reading {
    fn best_rows(&self, rows: &[Row]) -> Vec<usize> {
        let is_reference = |row: &Row| self.references.iter().any(|reference| row[self.condition] == *reference);
        let candidates = rows.iter().enumerate().filter(|(_, row)| !is_reference(row));
        let measured = candidates.filter_map(|(index, row)| Some((index, row[self.measure].as_f64()?)));
        let measured: Vec<(usize, f64)> = measured.collect();
        let rivals = groups(&measured, |&(index, _)| self.within.map(|column| readable(&rows[index][column])));
        rivals.iter().filter_map(|(_, rivals)| Some(rivals.iter().min_by(|a, b| a.1.total_cmp(&b.1))?.0)).collect()
    }
}

pub struct BestCell {
    pub row: usize,
    pub column: String,
}

/// Takes a table of a section, with its title.
pub fn best_cells(title: &str, table: &Table) -> Vec<BestCell> {
    let rows: Vec<Row> =
        table.rows.iter().map(|row| table.columns.iter().cloned().zip(row.iter().cloned()).collect()).collect();
    if let Some(reading) = READINGS.iter().find(|reading| reading.view == title) {
        let cell = |row| BestCell { row, column: reading.measure.to_owned() };
        return reading.best_rows(&rows).into_iter().map(cell).collect();
    }
    if title != "perplexity_by_set" {
        return Vec::new();
    }
    // Each set has a column there, whose cells begin with the perplexity.
    let perplexity = |value: &Value| value.as_str()?.split_once(" (")?.0.parse::<f64>().ok();
    let is_method = |row: &Row| REPLACEMENT.references.iter().all(|reference| row["condition"] != *reference);
    let mut cells = Vec::new();
    for column in &table.columns {
        let methods = rows.iter().enumerate().filter(|(_, row)| is_method(row));
        let figures = methods.filter_map(|(index, row)| Some((index, perplexity(&row[column])?)));
        cells.extend(
            figures.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(row, _)| BestCell { row, column: column.clone() }),
        );
    }
    cells
}
