//! Entropy pruning (Stolcke 1998).

use rayon::prelude::*;

use super::flow::Flow;
use super::gram::WordId;
use super::model::Model;

impl Model {
    /// Keeps at most `size` n-grams in all: those whose loss would change the model most, with the
    /// shorter ones that they need. Unigrams always stay.
    pub fn pruned(self, size: usize) -> Model {
        self.pruned_by(size, Model::chained_histories)
    }

    /// As [`Model::pruned`], but weighs each context by how often the model really reaches it.
    pub fn pruned_by_flow(self, size: usize) -> Model {
        self.pruned_by(size, |model| Flow::rough(model).masses)
    }

    /// Takes a way to find the probability of each node as a history.
    fn pruned_by(self, size: usize, histories: fn(&Model) -> Vec<Vec<f64>>) -> Model {
        let sizes = self.sizes();
        if sizes.iter().sum::<usize>() <= size.max(sizes[0]) {
            return self;
        }
        let mut costs = self.removal_costs(&histories(&self));
        self.trie.raise_to_dependants(&mut costs);
        let room = size.saturating_sub(sizes[0]);
        let mut ranked = costs[1..].concat();
        let threshold = *ranked.select_nth_unstable_by(room, |a, b| b.total_cmp(a)).1;
        // Ties go to shorter grams first, which are the ones that longer ones need.
        let mut ties = room - ranked.iter().filter(|&&cost| cost > threshold).count();
        let mut keep = |&cost: &f64| {
            let tie = cost == threshold && ties > 0;
            ties -= usize::from(tie);
            cost > threshold || tie
        };
        let kept: Vec<Vec<bool>> = costs.iter().map(|level| level.iter().map(&mut keep).collect()).collect();
        let mut model = self.keeping(&kept);
        model.renormalise();
        model
    }

    /// P(a b) = P(a) P(b | a), for all levels but the top.
    fn chained_histories(&self) -> Vec<Vec<f64>> {
        let mut histories = vec![self.probabilities[0].clone()];
        histories[0][WordId::START.index()] = histories[0][WordId::END.index()];
        for index in 1..self.order() - 1 {
            let nodes = self.trie.levels[index].contexts.iter().zip(&self.probabilities[index]);
            histories.push(nodes.map(|(&context, p)| histories[index - 1][context as usize] * p).collect());
        }
        histories
    }

    /// The rise in relative entropy if each n-gram alone were left to backing off:
    /// −P(h) { p(w|h) [log p(w|h′) + log α′ − log p(w|h)] + [log α′ − log α] Σ_unlisted p(·|h) }.
    fn removal_costs(&self, histories: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let mut costs = vec![vec![f64::INFINITY; self.vocabulary.len()]];
        for (index, level) in self.trie.levels.iter().enumerate().skip(1) {
            let remainders: Vec<(f64, f64)> =
                (0..level.context_count()).into_par_iter().map(|context| self.remainders(index, context)).collect();
            let cost = |node: usize| {
                let context = level.contexts[node] as usize;
                let own = self.probabilities[index][node];
                let lower = self.probabilities[index - 1][level.suffixes[node] as usize];
                let rest = remainders[context].0.max(0.0);
                let lower_rest = remainders[context].1.max(0.0);
                let new_backoff = (rest + own) / (lower_rest + lower);
                let change = own * (lower * new_backoff / own).ln()
                    + rest * (new_backoff / self.backoffs[index - 1][context]).ln();
                Some(-histories[index - 1][context] * change)
                    .filter(|cost| cost.is_finite() && *cost > 0.0)
                    .unwrap_or(0.0)
            };
            costs.push((0..level.len()).into_par_iter().map(cost).collect());
        }
        costs
    }
}

#[cfg(test)]
mod tests {
    use super::super::Smoothing;
    use super::super::model::State;
    use super::super::tests::{assert_normalised, train};
    use super::*;

    const LINES: [&str; 5] = ["a b c", "a b c", "a b", "c a a", "b"];

    #[test]
    fn a_cost_is_the_relative_entropy_of_removing_that_gram() {
        let model = train("a b c", &LINES, 2, Smoothing::WittenBell);
        for (node, cost) in model.removal_costs(&model.chained_histories())[1].iter().enumerate() {
            let mut kept = vec![vec![true; 6], vec![true; model.sizes()[1]]];
            kept[1][node] = false;
            let mut without = model.keeping(&kept);
            without.renormalise();
            let context = model.trie.levels[1].contexts[node] as usize;
            let probability =
                |model: &Model, word| model.predict(State { length: 1, node: context }, WordId(word)).probability;
            let divergence: f64 =
                (1..6).map(|w| probability(&model, w) * (probability(&model, w) / probability(&without, w)).ln()).sum();
            assert!((cost - model.probabilities[0][context.max(1)] * divergence).abs() < 1e-12);
        }
    }

    #[test]
    fn every_target_size_is_met_by_a_distribution() {
        let model = train("a b c", &LINES, 4, Smoothing::KneserNey);
        let total: usize = model.sizes().iter().sum();
        for size in 0..=total + 1 {
            let pruned = model.clone().pruned(size);
            assert_eq!(pruned.sizes().iter().sum::<usize>(), size.clamp(6, total));
            assert_normalised(&pruned);
        }
    }
}
