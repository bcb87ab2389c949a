//! The manual's examples work, and its reference is what `--help` says.

use std::path::Path;

use crate::support::{Sandbox, assert_same_text};

pub fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

/// The paths of all pages.
pub fn pages() -> Vec<String> {
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").read_dir().unwrap();
    let names = files.map(|file| format!("docs/{}", file.unwrap().file_name().display()));
    let others = ["README.md", "README.ja.md", "CONTRIBUTING.md"].map(String::from);
    names.filter(|name| name.ends_with(".md")).chain(others).collect()
}

pub fn code_blocks(page_name: &str, language: &str) -> Vec<String> {
    page(page_name)
        .split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

#[test]
fn example_queries_find_rows_and_every_view_is_documented_and_runs_in_stock_sqlite() {
    let sandbox = Sandbox::new();
    sandbox.text("demo --db iikae.db");
    for command in [code_blocks("docs/sql.md", "sh"), code_blocks("docs/comparing.md", "sh")].concat().concat().lines()
    {
        sandbox.text(command.strip_prefix("iikae ").unwrap().split(" #").next().unwrap().trim_end());
    }
    let queries = [code_blocks("docs/sql.md", "sql"), code_blocks("docs/comparing.md", "sql")].concat();
    assert!(queries.len() >= 12);
    for query in queries.iter() {
        assert!(!sandbox.sql(query).is_empty(), "{query}");
    }

    let manual = page("docs/sql.md");
    for view in sandbox.rows("SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*'") {
        let columns = sandbox.rows(&format!("SELECT name FROM pragma_table_info('{view}')")).join(", ");
        assert!(manual.contains(&format!("| `{view}` | {columns} |")), "docs/sql.md lacks | `{view}` | {columns} |");
        let query = format!("SELECT count(*) FROM (SELECT * FROM {view} LIMIT 50)");
        // CI installs the shell; elsewhere the test uses it if it is there.
        match std::process::Command::new("sqlite3").arg(sandbox.path("iikae.db")).arg(&query).output() {
            Ok(stock) => assert_eq!(crate::support::succeeded(stock).trim(), sandbox.rows(&query)[0]),
            Err(error) => assert!(std::env::var_os("CI").is_none(), "sqlite3: {error}"),
        }
    }
}

#[test]
fn the_command_reference_is_current() {
    // `cargo run -- reference > docs/commands.md` mends this.
    assert_same_text(&page("docs/commands.md"), &Sandbox::new().text("reference"));
}

#[test]
fn the_methods_of_the_python_package_are_current() {
    // `cargo run -- reference --python > python/iikae/_commands.py` mends this.
    assert_same_text(&page("python/iikae/_commands.py"), &Sandbox::new().text("reference --python"));
}

#[test]
fn every_link_within_the_manual_leads_somewhere() {
    let mut links = 0;
    for name in pages() {
        let folder = Path::new(&name).parent().unwrap();
        for target in page(&name).split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            if target.contains("://") || target.contains(['\\', '+', '*']) {
                continue;
            }
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let text = page(&if file.is_empty() { name.clone() } else { folder.join(file).display().to_string() });
            let mut anchors = text.lines().filter(|line| line.starts_with('#')).map(anchor_of);
            assert!(anchor.is_empty() || anchors.any(|found| found == anchor), "{name}: {target}");
            links += 1;
        }
    }
    assert!(links > 50, "{links}");
}

fn anchor_of(heading: &str) -> String {
    let kept = heading.trim_start_matches(['#', ' ']).chars().filter(|&c| c.is_alphanumeric() || c == ' ' || c == '-');
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn each_command_has_a_manual_page() {
    let sandbox = Sandbox::new();
    sandbox.text("man --output man1");
    assert!(sandbox.read("man1/iikae.1").contains(".SH SYNOPSIS"));
    assert!(sandbox.read("man1/iikae-lm-auto.1").contains("tune\\-on"));
}

#[test]
fn completions_know_the_commands() {
    assert!(Sandbox::new().text("completions bash").contains("strip-fillers"));
}
