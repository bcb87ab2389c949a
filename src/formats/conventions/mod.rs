//! What stands in a text besides speech: ids, labels, events, ruby and the like.
//!
//! A convention sees lines, not files, so it works in any container. Each is a function that weighs
//! the evidence of a [`Survey`] and, if it is convinced, returns the rule that cleans a line.

mod affixes;
mod aozora;
mod choice;
mod cleaner;
mod csj;
mod event_words;
mod events;
mod headers;
mod ids;
mod labels;
mod marks;
mod minutes;
mod passage;
mod readings;
mod rolling;
mod ruby;
mod speakers;
mod strip;
mod survey;
mod times;
mod word_tags;
mod wrappers;
mod wraps;

pub use affixes::shared_affixes;
pub use choice::{Convention, Conventions};
pub use cleaner::{Cleaner, Removal};
pub use csj::has_tag as has_csj_tag;
pub use passage::{END, Joint, Metadata, Opening, Passage, SPEAKER, START, UTTERANCE};
pub use rolling::untimed_repeats;
pub use survey::Container;
use survey::Survey;
pub use times::seconds;
pub use word_tags::{is_part_of_speech, tags_start};

type Rule = Box<dyn FnMut(&mut Passage)>;
type Detector = fn(&Survey<'_>) -> Option<Rule>;

/// In the order in which they apply. Each sees the text as the earlier ones left it.
const DETECTORS: [(Convention, Detector); 15] = [
    (Convention::Wrappers, wrappers::detect),
    (Convention::Aozora, aozora::detect),
    (Convention::Headers, headers::detect),
    (Convention::Wraps, wraps::detect),
    (Convention::Times, times::detect),
    (Convention::Rolling, rolling::detect),
    (Convention::Ids, ids::detect),
    (Convention::Readings, readings::detect),
    (Convention::WordTags, word_tags::detect),
    (Convention::Csj, csj::detect),
    (Convention::Speakers, minutes::detect),
    (Convention::Speakers, speakers::detect),
    (Convention::Ruby, ruby::detect),
    (Convention::Events, events::detect),
    (Convention::Events, marks::detect),
];
