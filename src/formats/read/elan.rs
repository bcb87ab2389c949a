//! ELAN's `.eaf` files.

use std::collections::HashMap;

use super::Reader;
use super::tiers::{self, Interval, Tier};
use super::xml_nodes::{Node, Nodes};
use crate::error::Result;
use crate::formats::decode::{Footprint, Holding};

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let mut nodes = Nodes::open(&reader.input)?;
    let mut slots: HashMap<String, f64> = HashMap::new();
    // An annotation that refers to another has that one's times.
    let mut times: HashMap<String, (Option<f64>, Option<f64>)> = HashMap::new();
    let mut tiers: Vec<Tier> = Vec::new();
    // For each annotation whose parent comes later in the file, its tier, its index there and the parent's id.
    let mut waiting: Vec<(usize, usize, String)> = Vec::new();
    let mut parents: HashMap<String, String> = HashMap::new();
    let mut in_value = false;
    let mut held = Holding::new(&reader.input, Footprint::ANNOTATIONS);
    while let Some(node) = nodes.next()? {
        match &node {
            Node::Open { .. } => held.add(nodes.line(), 0)?,
            Node::Text(text) if in_value => held.add(nodes.line(), text.len())?,
            _ => {}
        }
        let (name, attributes) = match node {
            Node::Open { name, attributes } => (name, attributes),
            Node::Text(text) => {
                if let Some(interval) = tiers.last_mut().and_then(|tier| tier.intervals.last_mut()).filter(|_| in_value)
                {
                    interval.text += &text;
                }
                continue;
            }
            Node::Close => {
                in_value = false;
                continue;
            }
        };
        let get = |key: &str| attributes.get(key).and_then(|value| value.as_str()).unwrap_or_default();
        let tier_count = tiers.len();
        match (&*name, tiers.last_mut()) {
            ("TIME_SLOT", _) => {
                if let Ok(milliseconds) = get("TIME_VALUE").parse::<f64>() {
                    slots.insert(get("TIME_SLOT_ID").to_owned(), milliseconds / 1000.0);
                }
            }
            ("TIER", _) => tiers.push(Tier {
                name: get("TIER_ID").to_owned(),
                participant: Some(get("PARTICIPANT").to_owned()).filter(|name| !name.is_empty()),
                parent: Some(get("PARENT_REF").to_owned()).filter(|name| !name.is_empty()),
                intervals: Vec::new(),
            }),
            ("ALIGNABLE_ANNOTATION" | "REF_ANNOTATION", Some(tier)) => {
                let own = (slots.get(get("TIME_SLOT_REF1")).copied(), slots.get(get("TIME_SLOT_REF2")).copied());
                let (start, end) =
                    times.get(get("ANNOTATION_REF")).copied().filter(|_| name == "REF_ANNOTATION").unwrap_or(own);
                if name == "REF_ANNOTATION" && (start, end) == (None, None) {
                    waiting.push((tier_count - 1, tier.intervals.len(), get("ANNOTATION_REF").to_owned()));
                    parents.insert(get("ANNOTATION_ID").to_owned(), get("ANNOTATION_REF").to_owned());
                }
                times.insert(get("ANNOTATION_ID").to_owned(), (start, end));
                tier.intervals.push(Interval { line: nodes.line(), start, end, text: String::new() });
            }
            ("ANNOTATION_VALUE", _) => in_value = true,
            _ => {}
        }
    }
    for (tier, index, parent) in waiting.into_iter().filter(|_| reader.options.edition.knows_meetings()) {
        // The limit ends a ring of references.
        let ancestors = std::iter::successors(Some(&parent), |id| parents.get(*id)).take(tiers.len());
        if let Some(&(start, end)) = ancestors.last().and_then(|id| times.get(id)) {
            tiers[tier].intervals[index].start = start;
            tiers[tier].intervals[index].end = end;
        }
    }
    reader.lines().absorb(nodes.into_lines());
    tiers::read(reader, tiers)
}
