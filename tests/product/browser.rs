//! The pages in headless Chromium, driven through WebDriver. Needs `chromium` and `chromedriver`
//! on the PATH, so it runs only when asked: `cargo test --test product browser -- --ignored`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::service::{Server, request};
use crate::support::Sandbox;

struct Browser {
    driver: Child,
    session: String,
}

impl Browser {
    fn start() -> Browser {
        let mut driver = Command::new("chromedriver")
            .arg("--port=0")
            .stdout(Stdio::piped())
            .spawn()
            .expect("chromedriver is on the PATH");
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port = lines
            .find_map(|line| Some(line.split_once("successfully on port ")?.1.trim_end_matches('.').to_owned()))
            .unwrap();
        std::thread::spawn(move || lines.count());

        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ];
        flags.extend([
            "--no-proxy-server",
            "--disable-dev-shm-usage",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ]);
        // Chromium refuses to start as root with its sandbox on.
        flags.extend(
            Command::new("id").arg("-u").output().is_ok_and(|id| id.stdout == b"0\n").then_some("--no-sandbox"),
        );
        let mut browser = Browser { driver, session: format!("http://127.0.0.1:{port}/session") };
        let session = browser.call("", json!({ "capabilities": { "alwaysMatch": { "timeouts": { "implicit": 20_000 }, "goog:chromeOptions": { "args": flags } } } }));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    #[track_caller]
    fn call(&self, path: &str, body: Value) -> Value {
        request("POST", &format!("{}{path}", self.session), &[], body.to_string().as_bytes()).json()["value"].take()
    }

    /// Waits for an element, and returns its path in the protocol.
    #[track_caller]
    fn find(&self, selector: &str) -> String {
        let found = self.call("/element", json!({ "using": "css selector", "value": selector }));
        format!("/element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    fn click(&self, selector: &str) {
        self.call(&format!("{}/click", self.find(selector)), json!({}));
    }

    fn type_into(&self, selector: &str, text: &str) {
        self.call(&format!("{}/value", self.find(selector)), json!({ "text": text }));
    }

    fn run(&self, script: &str) -> Value {
        self.call("/execute/sync", json!({ "script": script, "args": [] }))
    }

    fn texts(&self, selector: &str) -> Vec<String> {
        self.find(selector);
        serde_json::from_value(
            self.run(&format!("return [...document.querySelectorAll({})].map(e => e.textContent)", json!(selector))),
        )
        .unwrap()
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        request("DELETE", &self.session, &[], b"");
        let _ = self.driver.kill().and_then(|()| self.driver.wait());
    }
}

/// Counts the labels that leave their plot or touch another.
const MISPLACED_LABELS: &str = "
    return [...document.querySelectorAll('svg')].flatMap(svg => {
        const frame = svg.getBoundingClientRect(), boxes = [...svg.querySelectorAll('text')].map(t => t.getBoundingClientRect());
        const touch = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 3 && b.top < a.bottom - 3;
        return boxes.filter((a, i) => a.left < frame.left || a.right > frame.right || boxes.slice(0, i).some(b => touch(a, b)));
    }).length";

#[test]
#[ignore = "needs Chromium"]
fn a_user_searches_filters_queries_and_opens_a_report() {
    let sandbox = Sandbox::new();
    sandbox.text("demo --db iikae.db");
    sandbox.add("odd", "野菜<script>document.title = 'ran'</script>");
    sandbox.write("said", "u1 猫が鳴く\nu2 自己の問題だ\n");
    sandbox.write("heard", "u1 猫は鳴く\nu2 事故の問題だ\n");
    sandbox.text("score --reference said --hypothesis said --keep flawless");
    sandbox.text("score --reference said --hypothesis heard --unit character --keep whisper");
    let server = Server::start(&sandbox, &[]);
    let browser = Browser::start();
    browser.call("/url", json!({ "url": server.url }));

    browser.click("a[href='/search']");
    browser.type_into("input[name=q]", "野菜");
    browser.click("button");
    let lines = browser.texts("td.after");
    let hits = "SELECT sum(length(text) - length(replace(text, '野菜', ''))) / 2 FROM sentences";
    assert_eq!(lines.len() as f64, sandbox.number(hits));
    assert!(
        lines.iter().any(|line| line.contains("<script>")) && browser.run("return document.title") == "Search · iikae"
    );

    browser.click("a[href='/generated']");
    browser.click("option[value='demo.set-a.both']");
    browser.click("option[value='を']");
    browser.type_into("input[name=word]", "野菜");
    browser.type_into("input[name=confidence]", "0.3");
    browser.click("button");
    browser.find("input[name=word][value='野菜']");
    let expected = "SELECT count(*) FROM generated_sentences WHERE corpus = 'demo.set-a.both' AND case_marker = 'を' AND '野菜' IN (original, replacement) AND confidence >= 0.3";
    assert_eq!(browser.texts("tbody tr").len() as f64, sandbox.number(expected));
    assert!(browser.texts("mark").contains(&"野菜".to_owned()));

    browser.click("a[href='/word']");
    browser.type_into("input[name=word]", "切る");
    browser.click("button");
    let cells = browser.texts("h2 + div td");
    assert!(["verb", "玉ねぎ"].iter().all(|wanted| cells.iter().any(|cell| cell == wanted)), "{cells:?}");

    browser.click("a[href='/sql']");
    browser.type_into("textarea", "SELECT sentences FROM corpora WHERE name = 'set-c'");
    browser.click("button");
    assert_eq!(browser.texts("#result td"), ["40"]);
    assert!(browser.texts("details.view td").contains(&"The base form".to_owned()));

    browser.click("a[href='/score']");
    browser.type_into("input[name=q]", "野菜を切ります");
    browser.click("select[name=first] option[value='demo.set-a.both']");
    browser.click("select[name=second] option[value='demo.set-a.auto']");
    browser.click("button");
    assert_eq!(browser.texts("tbody td:first-child"), ["野菜", "を", "切り", "ます", "</s>"]);
    sandbox.add("typed", "野菜を切ります");
    let compared = sandbox.json("lm compare demo.set-a.both demo.set-a.auto --on typed");
    let gain: f64 = compared["words"].as_array().unwrap().iter().map(|word| word["gain"].as_f64().unwrap()).sum();
    assert_eq!(browser.texts("tfoot td:last-child"), [format!("{gain:+.2}")]);

    browser.click("a[href='/correct']");
    browser.type_into("textarea[name=text]", "<b>肉を痛めて</b>、塩を振ります。\nまず野菜を荒います。");
    browser.click("button");
    assert_eq!(browser.texts(".transcript del"), ["痛め", "荒い"]);
    assert_eq!(browser.texts(".transcript ins"), ["炒め", "洗い"]);
    let reasons = browser.texts(".reasons td.prose");
    assert!(reasons[2].starts_with("Both can be read アライ.") && reasons[3] == "まず野菜を洗います。", "{reasons:?}");
    let corrected = browser.run("return document.getElementById('corrected').value");
    assert_eq!(corrected, "<b>肉を炒めて</b>、塩を振ります。\nまず野菜を洗います。");

    browser.click("a[href='/errors']");
    browser.click("option[value='whisper']");
    browser.click("button");
    assert_eq!(browser.texts("#utterances del"), ["自己", "が"]);
    assert_eq!(browser.texts("#utterances ins"), ["事故", "は"]);
    assert_eq!(browser.texts("#confusions tbody tr"), ["がは1no", "自己事故1yes"]);

    browser.click("a[href='/history']");
    assert!(
        browser.texts("svg > title").contains(&"demo: set-a on test (1 of 2)".to_owned())
            && browser.run(MISPLACED_LABELS) == 0
    );

    browser.click("a[href='/experiments']");
    browser.click("a[href='/experiments/demo']");
    assert_eq!(browser.texts("svg > title").len(), 9);
    sandbox.text("report --output r.html");
    browser.call("/url", json!({ "url": format!("file://{}", sandbox.path("r.html").display()) }));
    assert!(browser.texts("svg > title").len() > 9 && browser.run(MISPLACED_LABELS) == 0);
}

/// A figure on a page is rounded to about five digits.
#[track_caller]
fn assert_shows(text: &str, expected: f64) {
    assert!(
        (text.parse::<f64>().unwrap() - expected).abs() <= 0.006 * expected.abs().clamp(0.01, 1.0),
        "{text} {expected}"
    );
}

/// How far the page reaches beyond the window, and the width of the narrowest cell of running text.
const PHONE_LAYOUT: &str = "
    const widths = [...document.querySelectorAll('td.prose')].map(cell => cell.getBoundingClientRect().width);
    return [document.documentElement.scrollWidth - window.innerWidth, Math.min(200, ...widths.filter(width => width > 0))]";

#[test]
#[ignore = "needs Chromium"]
fn a_user_follows_links_to_ask_why() {
    let sandbox = Sandbox::new();
    sandbox.text("demo --db iikae.db");
    sandbox.add("talk", "母：大きな鯨を見た。\n父：どこで見たの。\n母：海よ。\n父：そうか。\n");
    sandbox.text("lm eval demo.set-a.both --on dev");
    let server = Server::start(&sandbox, &[]);
    let browser = Browser::start();
    let metrics = json!({ "width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": false });
    browser.call("/goog/cdp/execute", json!({ "cmd": "Emulation.setDeviceMetricsOverride", "params": metrics }));
    let follow = |link: &str, arrival: &str| {
        let layout = browser.run(PHONE_LAYOUT);
        assert!(layout[0].as_f64() <= Some(0.0) && layout[1].as_f64() >= Some(190.0), "before {link}: {layout}");
        browser.click(link);
        browser.texts(arrival)
    };
    browser.call("/url", json!({ "url": format!("{}search?q=鯨", server.url) }));

    // From a hit to its sentence and its document.
    assert_eq!(follow(".concordance td.number a", "#text"), ["大きな鯨を見た。"]);
    let of_sentence = "WHERE sentence_id = (SELECT id FROM sentences WHERE text = '大きな鯨を見た。')";
    assert_eq!(
        browser.texts("#morphemes td:nth-child(3)"),
        sandbox.rows(&format!("SELECT lemma FROM morphemes {of_sentence}"))
    );
    assert_eq!(browser.texts("#bunsetsu td:nth-child(4)"), ["鯨を", "見た。", ""]);
    assert_eq!(browser.texts("#context td:nth-child(2)"), ["母", "父", "母"]);
    assert_eq!(follow("#document", "#sentences td:last-child"), ["大きな鯨を見た。"]);
    assert!(browser.texts("dd").contains(&"母".to_owned()));

    // From a generated sentence to its frame and its topic.
    follow("a[href='/generated']", ".changed");
    let corpus = browser.run("return document.querySelector('select[name=corpus]').value");
    let first = format!("SELECT * FROM generated_sentences WHERE corpus = '{}' LIMIT 1", corpus.as_str().unwrap());
    let first = &sandbox.sql(&first)[0];
    let field = |column: &str| first[column].as_str().map_or_else(|| first[column].to_string(), String::from);
    assert_ne!(first["text"], first["source_text"]);
    let figures = follow("td.generated a", "#probabilities td.number");
    let in_topic = format!(
        "FROM plsa_words WHERE model = 'demo.plsa' AND case_marker = '{}' AND topic = {} AND role = '{}'",
        field("case_marker"),
        field("topic"),
        field("role")
    );
    let [old, new] = ["original", "replacement"]
        .map(|column| sandbox.number(&format!("SELECT probability {in_topic} AND word = '{}'", field(column))));
    assert_shows(&figures[0], old);
    assert_shows(&figures[1], new);
    let difference = (old - new).abs() / old;
    assert_shows(&browser.texts("#confidence")[0], (1.0 - difference) / (1.0 + difference));
    let frames = format!(
        "SELECT noun || ' ' || case_marker || ' ' || verb FROM dependency_pairs WHERE sentence_id = {} AND {} = '{}'",
        field("source_sentence_id"),
        field("role"),
        field("original")
    );
    assert_eq!(browser.texts("#frame"), sandbox.rows(&frames));
    let words = follow("#topic", &format!("#{} td:first-child", field("role")));
    assert_eq!(words, sandbox.rows(&format!("SELECT word {in_topic} ORDER BY probability DESC, word LIMIT 30")));
    let topics = follow(&format!("#{} td a", field("role")), "a[href^='/topic']");
    let expected = format!("SELECT count(*) FROM plsa_words WHERE model = 'demo.plsa' AND word = '{}'", words[0]);
    assert_eq!(topics.len() as f64, sandbox.number(&expected));

    // From a point in the history to its run, and on to the model.
    follow("a[href='/history']", "svg");
    let mut titles = browser.texts("svg > title");
    let count = titles.len();
    titles.dedup();
    assert_eq!(titles.len(), count);
    let measured = &sandbox.sql("SELECT run, perplexity FROM evaluations ORDER BY run DESC")[0];
    let row = follow(&format!("svg a[href='/runs/{}'] circle", measured["run"]), "#evaluations td");
    assert_shows(&row[2], measured["perplexity"].as_f64().unwrap());
    assert_eq!(browser.texts("#command"), ["iikae lm eval demo.set-a.both --on dev"]);
    assert!(browser.texts("#recipe")[0].contains("\"on\": \"dev\""));
    assert_eq!(follow("#evaluations a[href*='demo.set-a.both']", "h1 small"), ["corpus", "lm"]);

    let summaries = follow("a[href='/runs']", "tbody td:nth-child(3)");
    assert_eq!(summaries[0], format!("perplexity {:.2}", measured["perplexity"].as_f64().unwrap()));
    follow("a[href='/experiments']", "li a");
    assert_eq!(follow("a[href='/experiments/demo']", ".finding").len(), 3);
    follow("a[href='/']", "table");
}
