//! One request for a page: its parameters, and the controls and paging that pages share.

use std::collections::BTreeMap;

use maud::{Markup, html};
use serde_json::{Map, Value, json};

use super::links::link;
use crate::error::{Error, ErrorKind, Result};
use crate::japanese::{fold_text, fold_word};
use crate::serve::Service;
use crate::store::{Kind, QueryResult};
use crate::workspace::ObjectSummary;

pub const ROWS_PER_PAGE: usize = 50;

pub struct View<'a> {
    pub service: &'a Service,
    parameters: BTreeMap<String, String>,
}

impl<'a> View<'a> {
    pub fn new(service: &'a Service, query: &str) -> Self {
        View { service, parameters: form_urlencoded::parse(query.as_bytes()).into_owned().collect() }
    }

    /// Empty if it was not given.
    pub fn get(&self, name: &str) -> &str {
        self.parameters.get(name).map_or("", |value| value.trim())
    }

    /// A parameter that must be a whole number.
    pub fn number(&self, name: &str) -> Result<i64> {
        self.get(name).parse().map_err(|_| Error::usage(format!("the address needs {name}, as a whole number")))
    }

    /// A word as it is stored.
    pub fn word(&self, name: &str) -> Value {
        json!(fold_word(&fold_text(self.get(name))))
    }

    /// The one row of a query. `missing` says what it means that there is none.
    pub fn row(&self, query: &str, parameters: &[Value], missing: &str) -> Result<Map<String, Value>> {
        let row = self.service.query(query, parameters)?.objects().into_iter().next();
        row.ok_or_else(|| Error::new(ErrorKind::NotFound, missing))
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

    /// Counts from 1.
    pub fn page(&self) -> usize {
        self.get("page").parse::<usize>().unwrap_or(1).clamp(1, 1 << 24)
    }

    /// One page of a paged query, and the links to the pages beside it.
    pub fn paged(&self, query: &str, parameters: &[Value]) -> Result<(QueryResult, Markup)> {
        // One row more shows whether there is a next page, without counting them all.
        let bounds = [json!(ROWS_PER_PAGE + 1), json!((self.page() - 1) * ROWS_PER_PAGE)];
        let mut result = self.service.query(query, &[&bounds, parameters].concat())?;
        let has_more = result.rows.len() > ROWS_PER_PAGE;
        result.rows.truncate(ROWS_PER_PAGE);
        let links = html! {
            @if result.rows.is_empty() { p { "Nothing was found." } }
            @if result.truncated { p.warning { "The result was cut at the service's limit." } }
            (self.page_links(has_more))
        };
        Ok((result, links))
    }

    pub fn page_links(&self, has_more: bool) -> Markup {
        let page = self.page();
        let to = |page: usize| {
            let others =
                self.parameters.iter().filter(|(name, _)| *name != "page").map(|(name, value)| (&**name, &**value));
            link("", others.chain([("page", &*page.to_string())]))
        };
        html! {
            @if has_more || page > 1 { nav.pages {
                @if page > 1 { a href=(to(page - 1)) rel="prev" { "Previous" } }
                span { "Page " (page) }
                @if has_more { a href=(to(page + 1)) rel="next" { "Next" } }
            } }
        }
    }

    /// The corpora that have sentences of their own, the largest first.
    pub fn corpora_of_sentences(&self) -> Result<Vec<String>> {
        let mut corpora = self.service.workspace.corpora()?;
        corpora.retain(|corpus| corpus.documents > 0);
        corpora.sort_by_key(|corpus| std::cmp::Reverse(corpus.words));
        Ok(corpora.into_iter().map(|corpus| corpus.name).collect())
    }
}

/// Options after an empty one, which stands for all.
pub fn or_all(options: impl IntoIterator<Item = String>) -> Vec<String> {
    [String::new()].into_iter().chain(options).collect()
}
