//! P(outcome | history), with Witten-Bell back-off to shorter histories.

use std::collections::BTreeMap;

use crate::augment::Parameter;
use crate::digest::Random;

/// Counts of outcomes, for every end of every history; the empty history has them all.
#[derive(Clone, Debug, Default)]
pub struct Conditional(BTreeMap<String, BTreeMap<String, f64>>);

fn ends(history: &[String]) -> impl Iterator<Item = String> {
    (0..=history.len()).rev().map(|start| history[start..].join(" "))
}

impl Conditional {
    pub fn observe(&mut self, history: &[String], outcome: &str) {
        for context in ends(history) {
            self.add(&context, outcome, 1.0);
        }
    }

    pub fn add(&mut self, context: &str, outcome: &str, count: f64) {
        *self.0.entry(context.to_owned()).or_default().entry(outcome.to_owned()).or_default() += count;
    }

    /// The outcomes of exactly this context, with their counts.
    pub fn counts(&self, context: &str) -> Vec<(&str, f64)> {
        self.0.get(context).into_iter().flatten().map(|(outcome, &count)| (&**outcome, count)).collect()
    }

    pub fn distribution(&self, history: &[String]) -> Vec<(&str, f64)> {
        self.smoothed(history, false)
    }

    /// For choices that one outcome dominates. Backing off would give all the rest to the rare ones:
    /// one sighting without a filler would make a filler an even chance.
    pub fn interpolated(&self, history: &[String]) -> Vec<(&str, f64)> {
        self.smoothed(history, true)
    }

    fn smoothed(&self, history: &[String], interpolate: bool) -> Vec<(&str, f64)> {
        let mut distribution = self.counts("");
        let total: f64 = distribution.iter().map(|(_, count)| count).sum();
        for (_, count) in distribution.iter_mut() {
            *count /= total;
        }
        for seen in ends(history).skip(1).map_while(|context| self.0.get(&context)) {
            let denominator = seen.values().sum::<f64>() + seen.len() as f64;
            let unseen: f64 =
                distribution.iter().filter(|(outcome, _)| !seen.contains_key(*outcome)).map(|(_, p)| p).sum();
            let rest = seen.len() as f64 / denominator;
            for (outcome, p) in &mut distribution {
                *p = match seen.get(*outcome) {
                    // With no outcome left to back off to, all share the rest.
                    count if interpolate || unseen == 0.0 => count.unwrap_or(&0.0) / denominator + rest * *p,
                    Some(count) => count / denominator,
                    None => rest * *p / unseen,
                };
            }
        }
        distribution
    }

    pub fn parameters<'a>(&'a self, part: &'a str) -> impl Iterator<Item = Parameter> + 'a {
        self.0.iter().flat_map(move |(context, seen)| {
            seen.iter().map(move |(outcome, &count)| Parameter::new(part, context, outcome, count))
        })
    }
}

/// One outcome, in proportion to its weight.
pub fn draw<'a>(weighted: &[(&'a str, f64)], random: &mut Random) -> Option<&'a str> {
    let mut left = random.uniform() * weighted.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weighted.iter().find(|(_, weight)| {
        left -= weight;
        left < 0.0
    });
    reached.or(weighted.last()).map(|(outcome, _)| *outcome)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn witten_bell_by_hand() {
        let mut model = Conditional::default();
        let history = |word: &str| [word.to_owned()];
        for (word, outcome) in [("x", "a"), ("x", "a"), ("y", "b"), ("y", "b"), ("y", "b"), ("y", "c")].iter() {
            model.observe(&history(word), outcome);
        }
        // After x, a keeps 2/3, and b and c share the rest 3 : 1.
        let found = model.distribution(&history("x"));
        assert!(found.iter().zip([2.0 / 3.0, 0.25, 1.0 / 12.0]).all(|((_, p), expected)| (p - expected).abs() < 1e-12));
        assert_eq!(model.distribution(&history("z"))[1], ("b", 0.5));
    }
}
