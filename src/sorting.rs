//! Sorts the tens of millions of keys that counting makes, on all cores.

use rayon::prelude::*;

/// Shorter lists are not worth sharing out.
const LEAST_SHARED: usize = 1 << 14;

/// Halves at the median until each thread has pieces of its own. The standard library then sorts
/// them about twice as fast as rayon would.
pub fn sort<Key: Ord + Copy + Send>(keys: &mut [Key]) {
    sort_by_key(keys, |&key| key);
}

/// Entries with equal keys end up in no fixed order.
pub fn sort_by_key<Entry: Send, Key: Ord>(entries: &mut [Entry], key: impl Fn(&Entry) -> Key + Sync) {
    sort_in_pieces(entries, &key, rayon::current_num_threads());
}

fn sort_in_pieces<Entry: Send, Key: Ord>(entries: &mut [Entry], key: &(impl Fn(&Entry) -> Key + Sync), pieces: usize) {
    if pieces <= 1 || entries.len() < LEAST_SHARED {
        return entries.sort_unstable_by_key(key);
    }
    let (lower, _, upper) = entries.select_nth_unstable_by_key(entries.len() / pieces * (pieces / 2), key);
    rayon::join(|| sort_in_pieces(lower, key, pieces / 2), || sort_in_pieces(upper, key, pieces - pieces / 2));
}

/// The runs of neighbours that are alike.
pub fn runs<'a, Key: Sync, Alike: Fn(&Key, &Key) -> bool + Sync>(
    keys: &'a [Key],
    alike: Alike,
) -> impl IndexedParallelIterator<Item = &'a [Key]> + use<'a, Key, Alike> {
    let is_bound = |&at: &usize| at == 0 || at == keys.len() || !alike(&keys[at - 1], &keys[at]);
    let bounds: Vec<usize> = (0..keys.len() + 1).into_par_iter().with_min_len(LEAST_SHARED).filter(is_bound).collect();
    (1..bounds.len()).into_par_iter().with_min_len(LEAST_SHARED).map(move |run| &keys[bounds[run - 1]..bounds[run]])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_pieces_gives_the_same_order() {
        let keys: Vec<u64> = (0..100_000u64).map(|number| number * 7919 % 1000).collect();
        let expected: Vec<u64> = (0..100_000).map(|place| place / 100).collect();
        for pieces in 1..=5 {
            let mut sorted = keys.clone();
            sort_in_pieces(&mut sorted, &|&key| key, pieces);
            assert!(sorted == expected, "{pieces}");
        }
        assert_eq!(runs(&expected, |a, b| a == b).map(<[u64]>::len).collect::<Vec<_>>(), [100; 1000]);
        assert_eq!(runs(&expected[..0], |a, b| a == b).count(), 0);
    }
}
