//! The HTML report, and its plots and tables as files.

use crate::support::{Sandbox, demo_text, succeeded};

#[test]
fn a_report_stands_alone_escapes_names_and_its_commands_reproduce_it() {
    let sandbox = Sandbox::with(&["written", "test"]);
    sandbox.write("my talks.txt", demo_text("set-c"));
    succeeded(sandbox.command(&["corpus", "add", "<i>話", "my talks.txt", "--format", "lines"]).output().unwrap());
    sandbox.all(&[
        "vocab build v --from written --size 400",
        "experiment replacement e --frames written --sets <i>話 --test test --top 1,5 --topics 4 --vocab v",
    ]);
    let files =
        sandbox.json("report --output r.html --plots out --tables out --table-format markdown")["files"].clone();
    assert_eq!(files.as_array().unwrap().len(), 1 + 3 + 3);
    let html = sandbox.read("r.html");
    assert_eq!(html.matches("<svg").count(), 3);
    assert!(
        html.contains("&lt;i&gt;話")
            && html.contains("<mark>")
            && !["<i>", "<script", "<link", "src=", "href="].iter().any(|outside| html.contains(outside))
    );
    assert!(sandbox.read("out/e-i-話-perplexity-against-n.svg").starts_with("<svg xmlns="));
    assert!(sandbox.read("out/e-perplexity_by_set.md").contains("| baseline |"));

    let commands = html
        .split("<pre>")
        .nth(1)
        .unwrap()
        .split("</pre>")
        .next()
        .unwrap()
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&quot;", "\"");
    let again = Sandbox::new();
    for command in commands.lines() {
        succeeded(
            again
                .command(&shlex::split(command).unwrap().iter().skip(1).map(String::as_str).collect::<Vec<_>>())
                .output()
                .unwrap(),
        );
    }
    assert_eq!(again.rows("SELECT * FROM perplexity_report"), sandbox.rows("SELECT * FROM perplexity_report"));
}

#[test]
fn every_kind_of_experiment_is_drawn() {
    let sandbox = Sandbox::new();
    sandbox.all(&[
        "demo --db iikae.db",
        "experiment vocabulary v --from written --test test --sizes 100 --vocab-sizes 100",
        "experiment adaptation a --general written --task set-a --tune-on dev --test test --sizes 100 --vocab-limits all",
        "report --output r.html",
    ]);
    let html = sandbox.read("r.html");
    for title in [
        "set-c: trigram hit rate against N",
        "Cut-offs with",
        "set-a + 100% general",
        "Learning curve",
        "Coverage curve",
        "Topic adaptation",
    ] {
        assert!(html.contains(&format!("<title>{title}")), "{title}");
    }
    assert!(!html.contains("NaN") && !html.contains("\"inf"));
    sandbox.fails("report nothing --output r.html", 1, &["no experiment"]);
}
