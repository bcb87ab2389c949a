//! XML in which one kind of element holds the text. Attributes and short elements before it, its
//! own and those around it, are the metadata.

use std::collections::BTreeMap;

use super::xml_nodes::{Node, Nodes};
use super::{Reader, fields};
use crate::error::Result;
use crate::formats::conventions::Metadata;
use crate::formats::decode::Input;

/// How much text shows which element holds the speech.
const BYTES_SURVEYED: usize = 4 << 20;

const MOST_FIELDS: usize = 50;

/// Elements that average less than this hold words, and the ones around them utterances.
const LONGEST_WORD_BYTES: usize = 10;

struct Element {
    name: String,
    fields: Metadata,
    text: String,
}

pub fn read(reader: &mut Reader<'_>) -> Result<()> {
    let field = match &reader.options.field {
        Some(field) => field.clone(),
        None => text_element(&survey(&reader.input)?).map_err(|cause| reader.lines().fault(1, cause))?,
    };
    let mut nodes = Nodes::open(&reader.input)?;
    let mut open: Vec<Element> = Vec::new();
    let mut is_found = false;
    while let Some(node) = nodes.next()? {
        match node {
            Node::Open { name, attributes } if name == field => {
                is_found = true;
                let line = nodes.line();
                let mut notes = attributes;
                for element in open.iter().rev() {
                    fields::inherit(&mut notes, &element.fields);
                }
                reader.turn(line, notes, &text_within(&mut nodes)?)?;
            }
            Node::Open { name, attributes } => open.push(Element { name, fields: attributes, text: String::new() }),
            Node::Text(text) => {
                if let Some(element) =
                    open.last_mut().filter(|element| element.text.len() <= fields::LONGEST_OUTER_FIELD)
                {
                    element.text += &text;
                }
            }
            Node::Close => {
                if let Some(Element { name, text, .. }) = open.pop()
                    && let Some(outer) = open.last_mut().filter(|outer| outer.fields.len() < MOST_FIELDS)
                    && (1..=fields::LONGEST_OUTER_FIELD).contains(&text.trim().len())
                {
                    outer.fields.insert(name, text.trim().into());
                }
            }
        }
    }
    reader.lines().absorb(nodes.into_lines());
    if !is_found {
        let names = fields::list(survey(&reader.input)?.keys().map(String::as_str));
        return Err(reader
            .lines()
            .fault(1, format!("there is no element \"{field}\", only {names}; name one with --field")));
    }
    reader.field = Some(field);
    Ok(())
}

/// All the text up to the end of the element that has just opened, without ruby and indentation.
fn text_within(nodes: &mut Nodes) -> Result<String> {
    let mut text = String::new();
    let mut inner: Vec<String> = Vec::new();
    while let Some(node) = nodes.next()? {
        match node {
            Node::Open { name, .. } => inner.push(name),
            Node::Close if inner.pop().is_none() => break,
            Node::Close => {}
            Node::Text(_) if inner.iter().any(|name| name == "rt" || name == "rp") => {}
            Node::Text(piece) if piece.contains('\n') && piece.trim().is_empty() => {}
            Node::Text(piece) => text += &piece,
        }
    }
    Ok(text)
}

/// The text that stands directly in the elements of one name.
#[derive(Default)]
struct Content {
    elements: usize,
    bytes: usize,
    hiragana: usize,
    outer: String,
}

fn survey(input: &Input) -> Result<BTreeMap<String, Content>> {
    let mut nodes = Nodes::open(&Input { bytes_read: Default::default(), ..input.clone() })?;
    let mut contents: BTreeMap<String, Content> = BTreeMap::new();
    let mut open: Vec<String> = Vec::new();
    let mut bytes = 0;
    while bytes < BYTES_SURVEYED
        && let Some(node) = nodes.next()?
    {
        match node {
            Node::Open { name, .. } => {
                bytes += name.len();
                let content = contents.entry(name.clone()).or_default();
                content.elements += 1;
                content.outer = open.last().cloned().unwrap_or_default();
                open.push(name);
            }
            Node::Text(text) => {
                bytes += text.len();
                if let Some(content) = open.last().and_then(|name| contents.get_mut(name)) {
                    content.bytes += text.trim().len();
                    content.hiragana += fields::hiragana(&text);
                }
            }
            Node::Close => drop(open.pop()),
        }
    }
    contents.retain(|_, content| content.bytes > 0);
    Ok(contents)
}

fn text_element(contents: &BTreeMap<String, Content>) -> Result<String, String> {
    let mut amounts: Vec<(&str, usize)> = contents.iter().map(|(name, content)| (&**name, content.hiragana)).collect();
    amounts.retain(|&(name, amount)| amount > 0 && name != "rt");
    if amounts.is_empty() {
        return Err("no element of this XML holds Japanese sentences; extract its text first".to_owned());
    }
    let name = amounts[fields::choose(&amounts)?].0;
    let content = &contents[name];
    let holds_words = content.elements > 1 && content.bytes < LONGEST_WORD_BYTES * content.elements;
    Ok(if holds_words && !fields::is_text_name(name) { content.outer.clone() } else { name.to_owned() })
}
