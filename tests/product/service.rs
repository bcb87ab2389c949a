//! The service, on a loopback port of its own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};

use crate::safety::long_text;
use crate::support::{Sandbox, assert_close};

pub struct Server {
    process: Child,
    pub url: String,
}

pub struct Answer {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub body: String,
}

impl Answer {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert!(self.status < 300, "{}: {}", self.status, self.body);
        serde_json::from_str(&self.body).unwrap()
    }
}

pub fn request(method: &str, url: &str, headers: &[(&str, &str)], body: &[u8]) -> Answer {
    let agent: ureq::Agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
    let request =
        headers.iter().fold(ureq::http::Request::builder().method(method).uri(url), |request, (name, value)| {
            request.header(*name, *value)
        });
    let response = if body.is_empty() && method == "GET" {
        agent.run(request.body(()).unwrap())
    } else {
        agent.run(request.body(body).unwrap())
    };
    let (parts, mut body) = response.unwrap().into_parts();
    Answer { status: parts.status.as_u16(), headers: parts.headers, body: body.read_to_string().unwrap() }
}

pub fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}

impl Server {
    pub fn start(sandbox: &Sandbox, options: &[&str]) -> Server {
        let mut command = sandbox.command(&[&["serve", "--port", "0", "--json"], options].concat());
        let mut process = command.env_remove("IIKAE_TOKEN").stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        Server { process, url: serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap().to_owned() }
    }

    pub fn get(&self, path: &str) -> Answer {
        request("GET", &format!("{}{path}", self.url), &[], b"")
    }

    fn sql(&self, query: &str) -> Answer {
        self.get(&format!("api/sql?q={}", encoded(query)))
    }

    fn with_token(&self, method: &str, path: &str, body: &str) -> Answer {
        request(method, &format!("{}{path}", self.url), &[("authorization", "Bearer s3cret")], body.as_bytes())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

#[test]
fn the_api_adds_updates_scores_and_removes_as_the_commands_do() {
    let sandbox = Sandbox::with(&["written", "set-a"]);
    sandbox.all(&[
        "plsa train p --from written --topics 4",
        "generate replace g --from set-a --plsa p",
        "lm build m --from set-a g",
    ]);
    let server = Server::start(&sandbox, &["--token", "s3cret"]);
    assert_eq!(server.get("api/corpora").json(), sandbox.json("corpus list"));
    assert_eq!(server.sql("SELECT * FROM corpora").json(), json!(sandbox.sql("SELECT * FROM corpora")));
    assert_eq!(
        server.get("api/models").json().as_array().unwrap().iter().map(|model| &model["kind"]).collect::<Vec<_>>(),
        ["lm", "plsa"]
    );
    let score = || {
        request(
            "POST",
            &format!("{}api/score", server.url),
            &[],
            r#"{"model": "m", "sentences": ["兄が本を読んだ。"]}"#.as_bytes(),
        )
        .json()[0]["perplexity"]
            .as_f64()
            .unwrap()
    };
    let before = score();

    assert_eq!(
        server.with_token("PUT", "api/corpora/set-a/documents/notes/1?format=lines", "兄が本を読んだ。").json()["sentences_added"],
        1
    );
    assert_eq!(server.get("api/status").json()["stale"][0]["name"], "g");
    assert_eq!(server.with_token("POST", "api/update", "").status, 202);
    let finished = std::iter::repeat_with(|| server.get("api/update").json())
        .take(100_000)
        .find(|update| update["state"] != "running")
        .unwrap();
    assert_eq!(finished["result"]["updated"], json!(["corpus g"]));
    assert_eq!(server.get("api/runs?limit=1").json()[0]["command"], "update");
    sandbox.add("one", "兄が本を読んだ。");
    assert_close(score(), sandbox.perplexity("m", "one"), 1e-9);
    assert!(score() < before);

    assert_eq!(server.get("api/corpora/set-a/documents").json().as_array().unwrap().len(), 2);
    assert_eq!(server.with_token("DELETE", "api/corpora/set-a/documents/notes/1", "").json()["sentences_removed"], 1);
    assert_eq!(server.with_token("DELETE", "api/corpora/set-a/documents/notes/1", "").status, 404);

    server.with_token(
        "PUT",
        "api/corpora/talk/documents/a?strip=%25&conventions=no-events",
        "A：魚を%焼く。（笑）\nB：はい。",
    );
    assert_eq!(sandbox.sentences("talk"), "魚を焼く。/（笑）/はい。");
}

#[test]
fn hosts_origins_and_writes_are_guarded() {
    let sandbox = Sandbox::with(&["set-c"]);
    let open = Server::start(&sandbox, &[]);
    let keyed = Server::start(&sandbox, &["--token", "s3cret"]);
    assert!(open.url.starts_with("http://127.0.0.1:"));
    let status =
        |server: &Server, method, header| request(method, &format!("{}api/update", server.url), &[header], b"").status;
    assert_eq!(status(&open, "GET", ("origin", open.url.trim_end_matches('/'))), 200);
    for header in [
        ("host", "site.example"),
        ("host", "localhost.site.example"),
        ("origin", "http://site.example"),
        ("origin", "null"),
        ("sec-fetch-site", "cross-site"),
    ] {
        assert_eq!(status(&open, "GET", header), 403, "{header:?}");
    }
    assert_eq!(status(&open, "POST", ("authorization", "Bearer s3cret")), 403);
    assert_eq!(status(&keyed, "POST", ("authorization", "Bearer wrong")), 401);
    assert_eq!(sandbox.number("SELECT count(*) FROM runs"), 1.0);
    sandbox.fails("serve --port 0 --bind 0.0.0.0", 2, &["--token"]);
}

#[test]
fn sql_that_writes_attaches_or_never_ends_does_no_harm() {
    let sandbox = Sandbox::with(&["set-c"]);
    let server = Server::start(&sandbox, &["--query-seconds", "0.5", "--max-rows", "7"]);
    let endless = "WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT";
    for (query, phrase) in [
        ("DROP VIEW corpora", "read-only"),
        ("ATTACH 'other.db' AS other", "read-only"),
        ("VACUUM INTO 'other.db'", "read-only"),
        ("PRAGMA user_version = 9", "read-only"),
        ("SELECT zeroblob(1e9)", "too big"),
        (&format!("{endless} count(*) FROM n"), "time limit"),
    ] {
        let answer = server.sql(query);
        assert!(answer.status == 400 && answer.body.contains(phrase), "{query}: {}", answer.body);
    }
    let cut = server.sql(&format!("{endless} i FROM n"));
    assert_eq!((cut.json().as_array().unwrap().len(), cut.headers["x-iikae-truncated"].to_str().unwrap()), (7, "true"));
    assert!(!server.sql("SELECT 1").headers.contains_key("x-iikae-truncated") && !sandbox.path("other.db").exists());
    assert_eq!(
        server.get(&format!("api/sql?format=csv&q={}", encoded("SELECT '=1+1' AS x"))).body,
        "\u{FEFF}x\n'=1+1\n"
    );
    sandbox.text("check");
}

#[test]
fn an_oversized_body_is_refused() {
    let sandbox = Sandbox::with(&["set-c"]);
    let server = Server::start(&sandbox, &["--token", "s3cret", "--max-body", "1000"]);
    let answer = server.with_token("PUT", "api/corpora/set-c/documents/big", &"猫がいる。".repeat(100));
    assert!(answer.status == 413 && answer.body.contains("--max-body"));
    assert_eq!(sandbox.number("SELECT sentences FROM corpora"), 40.0);
}

#[test]
fn a_script_in_a_sentence_or_a_name_is_text_on_every_page() {
    let sandbox = Sandbox::with(&["written"]);
    sandbox.add("<script>", "野菜を切る<script>alert(1)</script>\n");
    sandbox.all(&[
        "plsa train p --from written --topics 4",
        "generate replace g --from <script> --plsa p",
        "generate neighbours n --from <script> --learn-from written",
    ]);
    let server = Server::start(&sandbox, &[]);
    let script = encoded("<script>");
    let sql = format!("sql?q={}", encoded("SELECT text AS \"</textarea><script>\" FROM sentences WHERE id > 500"));
    let near = format!("generated?corpus=n&word={}", encoded("野菜"));
    for path in [
        "",
        &format!("search?q={script}"),
        "generated",
        &near,
        &format!("word?word={script}"),
        "runs",
        "history",
        &sql,
        &format!("experiments/{script}"),
    ] {
        let page = server.get(path);
        assert!(page.body.contains("&lt;script&gt;") && !page.body.contains("<script"), "{path}: {}", page.body);
        assert!(page.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));
    }
    let shown = server.get(&near).body.matches("<tr>").count() - 1;
    assert_eq!(
        shown as f64,
        sandbox.number(
            "SELECT count(*) FROM generated_sentences WHERE corpus = 'n' AND '野菜' IN (original, replacement)"
        )
    );
}

#[test]
fn words_are_found_by_lemma_and_part_of_speech_with_or_without_an_index() {
    let sandbox = Sandbox::new();
    sandbox.add("kitchen", "母が野菜を切った。\n<b>父も肉を切る。\n切りがない。\n");
    sandbox.add("other", "紙を切れば終わる。\n");
    let server = Server::start(&sandbox, &[]);
    let search = |lemma: &str, pos: &str, corpus: &str| {
        server.get(&format!("search?lemma={}&pos={}&corpus={corpus}", encoded(lemma), encoded(pos))).body
    };
    for _ in 0..2 {
        let page = search("切る", "", "kitchen");
        assert!(
            page.contains("2 hits") && page.contains("母が野菜を</td><td class=\"after\"><mark>切っ</mark>た。"),
            "{page}"
        );
        assert!(page.contains("&lt;b&gt;父も肉を"));
        assert!(search("切る", "", "").contains("3 hits") && search("", "動詞", "other").contains("2 hits"));
        assert!(search("切る", "名詞", "").contains("Nothing was found"));
        sandbox.text("corpus index kitchen");
    }
}

#[test]
fn sixteen_readers_never_see_half_a_document() {
    let sandbox = Sandbox::with(&["set-c"]);
    let server = Server::start(&sandbox, &["--query-seconds", "600"]);
    let adding = AtomicBool::new(true);
    let read = || {
        let totals = server
            .sql("SELECT (SELECT count(*) FROM sentences) AS stored, (SELECT sum(sentences) FROM corpora) AS said")
            .json();
        assert!(
            totals[0]["stored"] == totals[0]["said"] && totals[0]["said"].as_u64().unwrap() % 1000 == 40,
            "{totals}"
        );
    };
    std::thread::scope(|scope| {
        for _ in 0..16 {
            scope.spawn(|| (0..500).take_while(|_| adding.load(Ordering::Relaxed)).for_each(|_| read()));
        }
        for seed in 0..3 {
            sandbox.add(&format!("c{seed}"), &long_text(1000, seed));
        }
        adding.store(false, Ordering::Relaxed);
    });
    assert_eq!(server.sql("SELECT count(*) AS n FROM sentences").json()[0]["n"], 3040);
}

#[test]
fn delete_takes_a_document_s_name_and_never_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("talks/a.txt", "猫がいる。");
    sandbox.text("corpus add c talks");
    let server = Server::start(&sandbox, &["--token", "s3cret"]);
    for name in ["talks", "talks/a.txt", "%2F", "%2E"] {
        assert_eq!(server.with_token("DELETE", &format!("api/corpora/c/documents/{name}"), "").status, 404, "{name}");
    }
    let name = encoded(&sandbox.rows("SELECT document FROM documents")[0]);
    assert_eq!(server.with_token("DELETE", &format!("api/corpora/c/documents/{name}"), "").json()["sentences"], 0);
}

#[test]
fn a_client_that_stalls_is_dropped() {
    let sandbox = Sandbox::with(&["set-c"]);
    let server = Server::start(&sandbox, &["--client-seconds", "0.3"]);
    let answer_to = |start: &str| {
        let mut stream = std::net::TcpStream::connect(server.url["http://".len()..].trim_end_matches('/')).unwrap();
        stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
        std::io::Write::write_all(&mut stream, start.as_bytes()).unwrap();
        std::io::read_to_string(stream).unwrap()
    };
    assert_eq!([answer_to(""), answer_to("GET / HTTP/1.1\r\nHost: local")], ["", ""]);
    let half_a_body = "POST /api/score HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n{";
    assert!(answer_to(half_a_body).starts_with("HTTP/1.1 408"));
}

#[test]
fn column_names_and_escapes_count_towards_the_cap() {
    let sandbox = Sandbox::with(&["set-c"]);
    let workspace = iikae::Workspace::open(sandbox.path("iikae.db")).unwrap();
    let mut limits = iikae::QueryLimits::default();
    limits.bytes = Some(10_000);
    let long_name = format!("1 AS {}", "x".repeat(1000));
    for column in [&*long_name, "printf('%.*c', 200, char(1))", "zeroblob(200)"] {
        let result = workspace.sql_with(&format!("SELECT {column} FROM sentences"), &[], &limits).unwrap();
        assert!(result.truncated && (5000..=10_000).contains(&json!(result.objects()).to_string().len()), "{column}");
    }
}

#[test]
fn a_misspelt_option_and_an_unknown_corpus_are_refused() {
    let sandbox = Sandbox::with(&["set-a"]);
    let server = Server::start(&sandbox, &["--token", "s3cret"]);
    for (answer, status, phrase) in [
        (server.get("api/sql?q=SELECT+1&fromat=csv"), 400, "fromat"),
        (server.get("api/runs?limt=1"), 400, "limt"),
        (server.with_token("PUT", "api/corpora/set-a/documents/a.txt?fromat=lines", "猫がいる。"), 400, "fromat"),
        (server.with_token("POST", "api/update?retrian=true", ""), 400, "retrian"),
        (server.get("search?q=a&corpus=set-z"), 404, "set-z"),
    ] {
        assert!(answer.status == status && answer.body.contains(phrase), "{}: {}", answer.status, answer.body);
    }
}
