//! The pass from the unigrams up, which finds each order's probabilities from those of the order below.

use super::adjust::{Adjusted, Extension, NodeIndex};
use crate::error::Result;
use crate::memory::{Reader, Sorted, Sorter, Spool};
use crate::ngram::Gram;
use crate::ngram::context::{Context, Follower};
use crate::ngram::discount::Discount;
use crate::ngram::tally::Tally;

/// Each gram of one length with its probability, and whether it survives the cut-offs.
pub(super) type Probabilities = Sorted<Gram, (f64, bool)>;

/// The weights of the contexts that any word follows. That of every other is 1.
pub(super) type Backoffs = Sorted<Gram, f64>;

/// What the grams of one length back off to.
pub(super) enum Lower<'a> {
    /// The same probability for every word.
    Uniform(f64),
    Order(&'a Probabilities),
}

/// Returns the probabilities of one length, and the back-off weights of the length below.
pub(super) fn interpolate(
    level: Adjusted,
    lower: Lower<'_>,
    discount: &Discount,
    is_interpolated: bool,
    memory: usize,
) -> Result<(Probabilities, Backoffs)> {
    let mut of_suffixes = Sorter::new(memory);
    let mut uniform = 0.0;
    match lower {
        Lower::Uniform(probability) => uniform = probability,
        Lower::Order(lower) => join(level.by_suffix.read()?, lower.read()?, &mut of_suffixes)?,
    }
    drop(level.by_suffix);
    let mut of_suffixes = of_suffixes.finish()?.read()?;

    let mut nodes = level.nodes.read()?;
    let mut probabilities = Spool::default();
    let mut backoffs = Spool::default();
    // The words after one context, which are no more than the vocabulary.
    let mut grams: Vec<(Gram, bool)> = Vec::new();
    let mut tallies: Vec<Tally> = Vec::new();
    let mut followers: Vec<Follower> = Vec::new();
    while let Some((gram, (tally, is_kept))) = nodes.next()? {
        let lower_probability = of_suffixes.next()?.map_or(uniform, |(_, probability)| probability);
        grams.push((gram, is_kept));
        tallies.push(tally);
        followers.push(Follower { kept_count: if is_kept { discount.kept(&tally) } else { 0.0 }, lower_probability });
        if nodes.peek().is_some_and(|next| next.context() == gram.context()) {
            continue;
        }
        let context = Context::new(discount, is_interpolated, &tallies, |index| followers[index]);
        backoffs.push(gram.context(), context.backoff);
        for ((gram, is_kept), follower) in grams.drain(..).zip(followers.drain(..)) {
            probabilities.push(gram, (context.probability(follower), is_kept));
        }
        tallies.clear();
    }
    Ok((probabilities.finish()?, backoffs.finish()?))
}

/// Gives each node the probability of its suffix.
fn join(
    mut extensions: Reader<Gram, Extension>,
    mut lower: Reader<Gram, (f64, bool)>,
    joined: &mut Sorter<NodeIndex, f64>,
) -> Result<()> {
    while let Some((suffix, (probability, _))) = lower.next()? {
        while extensions.peek().is_some_and(|rotated| rotated.context() == suffix)
            && let Some((_, extension)) = extensions.next()?
        {
            joined.push(extension.node, probability);
        }
    }
    Ok(())
}
