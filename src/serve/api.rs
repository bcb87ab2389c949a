//! The JSON API. Each route answers as the command of the same job does with `--json`.

use axum::body::Bytes;
use axum::extract::rejection::{BytesRejection, QueryRejection};
use axum::extract::{Path, Query, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::failure::Failure;
use super::{Service, Shared};
use crate::decoding::scoring::{SentenceScore, TextForm};
use crate::error::{Error, Result};
use crate::formats::{Edition, ReadOptions};
use crate::report::Table;
use crate::store::{Kind, QueryResult, queries};
use crate::upkeep::Update;
use crate::workspace::Operation;
use crate::workspace::corpus::{AddText, RemoveDocuments};

/// Says that a limit has cut a query's result, whose body stays the plain array.
const TRUNCATED: &str = "x-iikae-truncated";

/// Scoring answers with about a hundred bytes for each word.
const MAX_SCORED_BYTES: usize = 1 << 20;

/// Three days of speech, which take about a minute.
pub const MAX_CORRECTED_BYTES: usize = 4 << 20;

pub const MODEL_KINDS: [Kind; 9] = [
    Kind::Lm,
    Kind::Vocab,
    Kind::Plsa,
    Kind::Neighbours,
    Kind::Fillers,
    Kind::Units,
    Kind::Corrector,
    Kind::Terms,
    Kind::Spellings,
];

type Answer = Result<Response, Failure>;
type Parameters<T> = Result<Query<T>, QueryRejection>;

pub fn routes() -> Router<Shared> {
    Router::new()
        .route(
            "/corpora",
            get(|State(service): State<Shared>| answer(service, |service| service.workspace.list(Kind::Corpus))),
        )
        .route("/models", get(|State(service): State<Shared>| answer(service, models)))
        .route(
            "/experiments",
            get(|State(service): State<Shared>| answer(service, |service| service.workspace.list(Kind::Experiment))),
        )
        .route("/status", get(|State(service): State<Shared>| answer(service, |service| service.workspace.status())))
        .route("/runs", get(runs))
        .route("/corpora/{name}/documents", get(documents))
        .route("/corpora/{name}/documents/{*document}", put(add_document).delete(remove_document))
        .route("/update", get(async |State(service): State<Shared>| Json(service.update.snapshot())).post(start_update))
        .route("/score", post(score))
        .route("/correct", post(correct))
        .route("/sql", get(sql))
        .fallback(async || {
            Failure(StatusCode::NOT_FOUND, "there is no such route; docs/service.md lists them".to_owned())
        })
}

async fn answer<T: Serialize + Send + 'static>(
    service: Shared,
    work: impl FnOnce(&Service) -> Result<T> + Send + 'static,
) -> Answer {
    service.work(move |service| Ok(Json(work(service)?).into_response())).await
}

async fn write<O: Operation<Output: Send> + Send + 'static>(service: Shared, operation: O) -> Answer {
    let _turn = service.writing.lock().await;
    answer(service.clone(), move |service| service.workspace.run(&operation)).await
}

fn models(service: &Service) -> Result<Vec<Value>> {
    let mut models = Vec::new();
    for kind in MODEL_KINDS {
        models.extend(service.workspace.list(kind)?.iter().map(|model| {
            let mut model = json!(model);
            model["kind"] = json!(kind);
            model
        }));
    }
    Ok(models)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Paging {
    limit: Option<u32>,
    #[serde(default)]
    offset: u32,
}

impl Paging {
    fn limit(&self) -> u32 {
        self.limit.unwrap_or(100).min(1000)
    }
}

async fn runs(State(service): State<Shared>, paging: Parameters<Paging>) -> Answer {
    let Query(paging) = paging?;
    answer(service, move |service| {
        let runs = service.workspace.log(Some(paging.limit().saturating_add(paging.offset)))?;
        Ok(runs.into_iter().rev().skip(paging.offset as usize).collect::<Vec<_>>())
    })
    .await
}

async fn documents(State(service): State<Shared>, Path(name): Path<String>, paging: Parameters<Paging>) -> Answer {
    let Query(paging) = paging?;
    answer(service, move |service| {
        service.workspace.show(Kind::Corpus, &name)?;
        Ok(service.query(queries::DOCUMENTS, &[json!(paging.limit()), json!(paging.offset), json!(name)])?.objects())
    })
    .await
}

#[derive(Deserialize)]
struct Forgetting {
    #[serde(default)]
    detect: bool,
}

async fn add_document(
    State(service): State<Shared>,
    Path((name, document)): Path<(String, String)>,
    read: Parameters<ReadOptions>,
    forgetting: Parameters<Forgetting>,
    all: Parameters<Vec<(String, String)>>,
    body: Result<Bytes, BytesRejection>,
) -> Answer {
    require_known_options(&all?.0)?;
    // Options without an edition are read as an old recipe's, so the current edition is set here.
    let read = ReadOptions { edition: Edition::CURRENT, ..read?.0 };
    write(service, AddText { read, detect: forgetting?.detect, ..AddText::new(name, document, body?) }).await
}

/// Recipes share [`ReadOptions`] with other fields, so serde cannot refuse the unknown ones.
fn require_known_options(given: &[(String, String)]) -> Result<()> {
    let flags = <ReadOptions as clap::Args>::augment_args(clap::Command::new("read"));
    let known: Vec<&str> = flags.get_arguments().map(|flag| flag.get_id().as_str()).chain(["detect"]).collect();
    match given.iter().find(|(name, _)| !known.contains(&&**name)) {
        Some((name, _)) => {
            Err(Error::usage(format!("there is no option {name}; the options are {}", known.join(", "))))
        }
        None => Ok(()),
    }
}

async fn remove_document(State(service): State<Shared>, Path((name, document)): Path<(String, String)>) -> Answer {
    write(service, RemoveDocuments { exact: true, ..RemoveDocuments::new(name, [document]) }).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UpdateOptions {
    #[serde(default)]
    retrain: bool,
}

async fn start_update(State(service): State<Shared>, options: Parameters<UpdateOptions>) -> Answer {
    if !service.update.start(&service.workspace, Update { retrain: options?.retrain }) {
        return Err(Failure(
            StatusCode::CONFLICT,
            "an update is running; GET /api/update shows its progress".to_owned(),
        ));
    }
    Ok((StatusCode::ACCEPTED, Json(service.update.snapshot())).into_response())
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Scoring {
    model: String,
    sentences: Vec<String>,
    #[serde(default)]
    tokens: bool,
}

/// The answer is an array, so each sentence carries the model's warnings.
#[derive(Serialize)]
struct ScoredSentence {
    #[serde(flatten)]
    score: SentenceScore,
    warnings: Vec<String>,
}

async fn score(State(service): State<Shared>, body: Result<Bytes, BytesRejection>) -> Answer {
    let body = body?;
    if body.len() > MAX_SCORED_BYTES {
        return Err(Failure(
            StatusCode::PAYLOAD_TOO_LARGE,
            "at most 1 MiB is scored at a time; send fewer sentences".to_owned(),
        ));
    }
    let wrong = |error| Error::input(format!("send {{\"model\": NAME, \"sentences\": [TEXT, …]}}: {error}"));
    let Scoring { model, sentences, tokens } = serde_json::from_slice(&body).map_err(wrong)?;
    answer(service, move |service| {
        let scorer = service.scorers.current(&service.workspace, &model)?;
        let form = if tokens { TextForm::Tokens } else { TextForm::Sentence };
        let with_warnings = |score| ScoredSentence { score, warnings: scorer.warnings_for(form).cloned().collect() };
        Ok(scorer.score_each(&sentences, form, true).into_iter().map(with_warnings).collect::<Vec<_>>())
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Correcting {
    #[serde(alias = "name", alias = "model")]
    corrector: String,
    text: String,
    min_confidence: Option<f64>,
}

async fn correct(State(service): State<Shared>, body: Result<Bytes, BytesRejection>) -> Answer {
    let wrong = |error| Error::input(format!("send {{\"corrector\": NAME, \"text\": TRANSCRIPT}}: {error}"));
    let Correcting { corrector, text, min_confidence } = serde_json::from_slice(&body?).map_err(wrong)?;
    if text.len() > MAX_CORRECTED_BYTES {
        let message = "at most 4 MiB is corrected at a time; send the transcript in parts";
        return Err(Failure(StatusCode::PAYLOAD_TOO_LARGE, message.to_owned()));
    }
    answer(service, move |service| {
        let corrector = service.correctors.current(&service.workspace, &corrector)?;
        corrector.correct_with_confidence(&text, min_confidence.unwrap_or(corrector.min_confidence()))
    })
    .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sql {
    q: String,
    format: Option<String>,
}

async fn sql(State(service): State<Shared>, parameters: Parameters<Sql>) -> Answer {
    let Query(Sql { q, format }) = parameters?;
    let respond = move |service: &Service| {
        let result = service.query(&q, &[])?;
        let cut = result.truncated.then_some([(TRUNCATED, "true")]);
        Ok(match format.as_deref() {
            None | Some("json") => (cut, Json(result.objects())).into_response(),
            Some("csv") => (cut, csv_file(result)?).into_response(),
            Some(_) => return Err(Error::usage("format is json or csv")),
        })
    };
    service.work(respond).await
}

/// The name of the file says if it has only a part of the result.
pub fn csv_file(result: QueryResult) -> Result<Response> {
    let name = if result.truncated { format!("iikae-first-{}-rows", result.rows.len()) } else { "iikae".to_owned() };
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8".to_owned()),
        (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}.csv\"")),
    ];
    // Without a byte-order mark, Excel reads Japanese as Shift_JIS.
    Ok((headers, format!("\u{FEFF}{}", Table::from(result).to_csv()?)).into_response())
}
