//! Converts a mixture of networks and back-off models into one back-off model (compare Arisoy et
//! al. 2014).

use super::{Network, ORDER};
use crate::error::Result;
use crate::ngram::{Gram, Mixture, Model, Sentences, WordId};

/// Takes networks and back-off models of one vocabulary, each with its weight, and makes a model of
/// at most `size` n-grams. There is at least one network.
///
/// Each network is first written down as a back-off model, which is merged with the others. With
/// held-out text, the weights are learned anew for just that model, for each order and by context.
/// `advance` is told of each word for each network, and its failure ends the work.
pub fn convert(
    networks: Vec<(Network, f64)>,
    models: Vec<(Model, f64)>,
    held_out: Option<&Sentences>,
    size: usize,
    advance: &dyn Fn(usize) -> Result<()>,
) -> Result<Model> {
    let (mut models, mut weights): (Vec<Model>, Vec<f64>) = models.into_iter().unzip();
    let (guide, order) = match models.iter().map(Model::order).max() {
        Some(order) => (Mixture::fixed(&weights).merge(&models.iter().collect::<Vec<_>>()), order),
        None => (networks[0].0.unigram_model(), ORDER),
    };
    let last_lists_all = networks.len() == 1 && order <= ORDER;
    for (network, weight) in networks {
        models.push(network.as_back_off(&guide, order, size, advance)?);
        weights.push(weight);
    }

    let parts: Vec<&Model> = models.iter().collect();
    let mixture = held_out.map_or_else(|| Mixture::fixed(&weights), |text| Mixture::tuned(&parts, text, true));
    let merged = match parts.last() {
        Some(last) if last_lists_all => mixture.merge_in_shape_of(&parts, last),
        _ => mixture.merge(&parts),
    };
    drop(models);
    let mut model = merged.pruned_by_flow(size);
    model.mark_taught(&guide);
    Ok(model)
}

impl Network {
    fn unigram_model(&self) -> Model {
        let unigrams = self.unigrams();
        let words = (0..unigrams.len() as u32).map(|id| Gram::of(&[WordId(id)])).collect();
        Model::from_whole_lists(self.vocabulary.clone(), vec![words], vec![unigrams])
    }
}
