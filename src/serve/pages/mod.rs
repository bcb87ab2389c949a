//! The pages: plain forms and tables, with no script and nothing loaded from outside.

mod correct;
mod errors;
mod generated;
mod links;
mod object;
mod overview;
mod runs;
mod score;
mod search;
mod sql;
mod text;
mod view;
mod words;

use axum::Router;
use axum::extract::{Path, RawQuery, State};
use axum::http::{StatusCode, header};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use maud::{DOCTYPE, Markup, html};

use self::links::Links;
use self::view::View;
use super::failure::Failure;
use super::{Service, Shared};
use crate::error::Result;
use crate::report::{STYLE, html_section};

type Page = fn(&View<'_>) -> Result<Markup>;

/// The pages of the menu.
const PAGES: [(&str, &str, Page); 12] = [
    ("/", "Overview", overview::overview),
    ("/search", "Search", search::search),
    ("/generated", "Generated", generated::generated),
    ("/word", "Frames and topics", words::word),
    ("/neighbours", "Neighbours", words::neighbours),
    ("/score", "Score", score::score),
    ("/correct", "Correct", correct::correct),
    ("/errors", "Errors", errors::errors),
    ("/experiments", "Experiments", overview::experiments),
    ("/history", "History", runs::history),
    ("/runs", "Runs", runs::runs),
    ("/sql", "SQL", sql::console),
];

/// The pages for one thing, which links lead to.
const DETAIL_PAGES: [(&str, &str, Page); 5] = [
    ("/object", "Object", object::object),
    ("/sentence", "Sentence", text::sentence),
    ("/document", "Document", text::document),
    ("/replacement", "Replacement", generated::replacement),
    ("/topic", "Topic", words::topic),
];

/// A transcript or a query can be too long for an address.
const POSTED_PAGES: [(&str, &str, Page); 2] =
    [("/correct", "Correct", correct::correct), ("/sql", "SQL", sql::console)];

pub fn routes() -> Router<Shared> {
    let mut router = Router::new();
    for (path, title, page) in PAGES.into_iter().chain(DETAIL_PAGES) {
        let handler = move |State(service): State<Shared>, RawQuery(query): RawQuery| {
            respond(service, title, move |service| page(&View::new(service, query.as_deref().unwrap_or(""))))
        };
        router = router.route(path, get(handler));
    }
    for (path, title, page) in POSTED_PAGES {
        let handler = move |State(service): State<Shared>, form: String| {
            respond(service, title, move |service| page(&View::new(service, &form)))
        };
        router = router.route(path, post(handler));
    }
    let report = |State(service): State<Shared>, Path(name): Path<String>| {
        respond(service, "Experiments", move |service| {
            let links = Links::of(service)?;
            Ok(html_section(&service.workspace.section(&name)?, &|cell| links.address(cell)))
        })
    };
    let run = |State(service): State<Shared>, Path(name): Path<String>, RawQuery(query): RawQuery| {
        respond(service, "Runs", move |service| runs::run(&View::new(service, query.as_deref().unwrap_or("")), &name))
    };
    router
        .route("/sql/csv", post(download))
        .route("/experiments/{*name}", get(report))
        .route("/runs/{name}", get(run))
        .route("/style.css", get(async || ([(header::CONTENT_TYPE, "text/css; charset=utf-8")], STYLE)))
        .fallback(async || {
            (StatusCode::NOT_FOUND, layout("Not found", html! { p.warning { "There is no such page." } }))
        })
}

async fn download(State(service): State<Shared>, form: String) -> Response {
    match service.work(move |service| sql::download(&View::new(service, &form))).await {
        Ok(Ok(file)) => file,
        Ok(Err(explanation)) => (StatusCode::BAD_REQUEST, layout("SQL", explanation)).into_response(),
        Err(Failure(status, message)) => (status, layout("SQL", html! { p.warning { (message) } })).into_response(),
    }
}

async fn respond(
    service: Shared,
    title: &'static str,
    content: impl FnOnce(&Service) -> Result<Markup> + Send + 'static,
) -> Response {
    match service.work(content).await {
        Ok(content) => layout(title, content).into_response(),
        Err(Failure(status, message)) => (status, layout(title, html! { p.warning { (message) } })).into_response(),
    }
}

fn layout(title: &str, content: Markup) -> Html<String> {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · iikae" }
                link rel="stylesheet" href="/style.css";
            }
            body {
                nav.site { strong { "iikae" } @for (path, name, _) in PAGES { a href=(path) aria-current=[(name == title).then_some("page")] { (name) } } }
                main { (content) }
            }
        }
    };
    Html(page.into_string())
}
