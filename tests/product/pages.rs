//! What the pages say, read without a browser.

use crate::service::{Server, encoded, request};
use crate::support::Sandbox;

#[test]
fn a_search_counts_and_shows_every_match_in_either_width() {
    let sandbox = Sandbox::new();
    sandbox.add("c", "ＮＨＫとNHKを見る。\nｶﾞｽを止める。\nNHKは(a.b)だ。\n");
    let server = Server::start(&sandbox, &[]);
    let search = |text: &str| server.get(&format!("search?q={}", encoded(text))).body;
    for text in ["NHK", "ＮＨＫ"] {
        let page = search(text);
        assert!(page.contains("3 hits in 2 sentences") && page.matches("<mark>").count() == 3, "{page}");
    }
    assert!(search("ガス").contains("<mark>ｶﾞｽ</mark>") && search("ｶﾞｽ").contains("1 hit in 1 sentence"));
    assert!(search("（a.").contains("<mark>(a.</mark>") && search("H.").contains("Nothing was found"));
    assert!(search("").contains("<option value=\"動詞\">"));
}

#[test]
fn a_search_that_runs_out_of_time_keeps_its_form() {
    let sandbox = Sandbox::with(&["written"]);
    let server = Server::start(&sandbox, &["--query-seconds", "0.000001"]);
    let page = server.get(&format!("search?lemma={}", encoded("切る"))).body;
    assert!(page.contains("time limit") && page.contains("name=\"lemma\" value=\"切る\""), "{page}");
}

#[test]
fn a_download_is_whole_or_says_that_it_is_not() {
    let sandbox = Sandbox::with(&["set-c"]);
    let server = Server::start(&sandbox, &["--max-rows", "30"]);
    let post = |path: &str, query: &str, more: &str| {
        request("POST", &format!("{}{path}", server.url), &[], format!("q={}{more}", encoded(query)).as_bytes())
    };
    assert_eq!(post("sql/csv", "SELECT id FROM sentences LIMIT 30", "").body.lines().count(), 31);
    let refused = post("sql/csv", "SELECT id FROM sentences", "");
    assert!(refused.status == 400 && refused.body.contains("Download the first 30 rows"), "{}", refused.body);
    let part = post("sql/csv", "SELECT id FROM sentences", "&partial=yes");
    assert!(part.headers["content-disposition"].to_str().unwrap().contains("iikae-first-30-rows.csv"));
    let mistaken = post("sql/csv", "SELECT nothing_such", "").body;
    assert!(mistaken.contains("no such column") && mistaken.contains("SELECT nothing_such</textarea>"));

    let long = post("sql", &format!("SELECT length('{}') AS its_length", "あ".repeat(30_000)), "").body;
    assert!(long.contains(">30000</td>") && long.contains("its_<wbr>length") && !long.contains('\u{200B}'));
}

#[test]
fn the_demo_leads_to_its_pages_and_every_link_there_works() {
    let sandbox = Sandbox::new();
    assert!(sandbox.text("demo").contains("' serve"));
    let server = Server::start(&sandbox, &[]);
    let mut pending = vec![
        "/".to_owned(),
        format!("/search?q={}", encoded("野菜")),
        "/generated?corpus=demo.set-a.neighbours".into(),
    ];
    let mut visits = std::collections::BTreeMap::<String, usize>::new();
    let mut seen = std::collections::BTreeSet::new();
    while let Some(address) = pending.pop() {
        // A few of each kind of page are enough.
        let kind = address[1..].split(['?', '/']).next().unwrap().to_owned();
        let visited = visits.entry(kind.clone()).or_default();
        if *visited >= if kind == "object" { 40 } else { 6 } || !seen.insert(address.clone()) {
            continue;
        }
        *visited += 1;
        let page = server.get(&address[1..]);
        assert!(page.status == 200 && !page.body.contains("class=\"warning\">SQL"), "{address}: {}", page.body);
        let links = page.body.split("<a ").skip(1).filter_map(|tag| tag.split_once("href=\"/")?.1.split('"').next());
        pending.extend(links.map(|link| format!("/{}", link.replace("&amp;", "&"))));
    }
    for kind in ["object", "sentence", "document", "replacement", "topic", "word", "neighbours", "runs", "experiments"]
    {
        assert!(visits[kind] > 1, "{kind}");
    }
}

#[test]
fn a_report_explains_its_conditions_and_never_takes_a_reference_for_the_best() {
    let sandbox = Sandbox::with(&["written", "set-c", "test"]);
    sandbox.add("same", &sandbox.read("test.txt"));
    let printed = sandbox
        .text("experiment replacement e --frames written --sets set-c --test test --closed same --top 1 --topics 4");
    let lowest = "SELECT condition FROM perplexity_report ORDER BY perplexity";
    let conditions = sandbox.rows(lowest);
    assert_eq!(conditions[0], "closed");
    let best = conditions.iter().find(|name| !["closed", "frames-only", "random"].contains(&name.as_str())).unwrap();
    let perplexity = sandbox.number(&format!("SELECT perplexity FROM perplexity_report WHERE condition = '{best}'"));
    sandbox.text("report --output r.html");
    let report = sandbox.read("r.html");
    for text in [&printed, &report] {
        assert!(text.contains(&format!("The best for set-c is {best}")), "{text}");
        assert!(text.contains("A reference, not a method: a model of text from the test"));
    }
    assert!(report.contains(&format!("best\">{perplexity:.1} (")), "{report}");
}
