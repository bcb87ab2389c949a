//! One request for a page: its parameters, and the controls and paging that pages share.

use std::collections::BTreeMap;

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::error::Result;
use crate::serve::Service;
use crate::store::{Kind, QueryResult};
use crate::workspace::ObjectSummary;

const ROWS_PER_PAGE: usize = 50;

pub struct View<'a> {
    pub service: &'a Service,
    parameters: BTreeMap<String, String>,
}

/// A path with parameters.
pub fn link<'a>(path: &str, parameters: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    format!("{path}?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish())
}

impl<'a> View<'a> {
    pub fn new(service: &'a Service, query: &str) -> Self {
        View { service, parameters: form_urlencoded::parse(query.as_bytes()).into_owned().collect() }
    }

    /// Empty if it was not given.
    pub fn get(&self, name: &str) -> &str {
        self.parameters.get(name).map_or("", |value| value.trim())
    }

    /// The names of those objects of a kind that pass a test.
    pub fn names(&self, kind: Kind, wanted: impl Fn(&ObjectSummary) -> bool) -> Result<Vec<String>> {
        Ok(self.service.workspace.list(kind)?.into_iter().filter(wanted).map(|object| object.name).collect())
    }

    /// The given one of some options, or else the first.
    pub fn choice<'o>(&self, name: &str, options: &'o [String]) -> &'o str {
        options.iter().find(|option| *option == self.get(name)).or(options.first()).map_or("", String::as_str)
    }

    pub fn input(&self, label: &str, name: &str) -> Markup {
        html! { label { (label) input name=(name) value=(self.get(name)) lang="ja"; } }
    }

    /// An empty option stands for all.
    pub fn select(&self, label: &str, name: &str, options: &[String]) -> Markup {
        let chosen = self.choice(name, options);
        html! {
            label { (label) select name=(name) {
                @for option in options { option value=(option) selected[option == chosen] { @if option.is_empty() { "all" } @else { (option) } } }
            } }
        }
    }

    /// One page of a paged query, and the links to the pages beside it.
    pub fn paged(&self, query: &str, parameters: &[Value]) -> Result<(QueryResult, Markup)> {
        let page = self.get("page").parse::<usize>().unwrap_or(1).clamp(1, 1 << 24);
        // One row more shows whether there is a next page, without counting them all.
        let mut result = self
            .service
            .query(query, &[&[json!(ROWS_PER_PAGE + 1), json!((page - 1) * ROWS_PER_PAGE)], parameters].concat())?;
        let more = result.rows.len() > ROWS_PER_PAGE;
        result.rows.truncate(ROWS_PER_PAGE);
        let to = |page: usize| {
            let others =
                self.parameters.iter().filter(|(name, _)| *name != "page").map(|(name, value)| (&**name, &**value));
            link("", others.chain([("page", &*page.to_string())]))
        };
        let links = html! {
            @if result.rows.is_empty() { p { "Nothing was found." } }
            @if result.truncated { p.warning { "The result was cut at the service's limit." } }
            @if more || page > 1 { nav.pages {
                @if page > 1 { a href=(to(page - 1)) rel="prev" { "Previous" } }
                span { "Page " (page) }
                @if more { a href=(to(page + 1)) rel="next" { "Next" } }
            } }
        };
        Ok((result, links))
    }
}
