//! The manual's examples work, and its reference is what `--help` says.

use std::path::Path;

use crate::support::Sandbox;

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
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
    queries.iter().for_each(|query| assert!(!sandbox.sql(query).is_empty(), "{query}"));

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
    assert!(
        Sandbox::new().text("reference") == page("docs/commands.md"),
        "run `cargo run -- reference > docs/commands.md`"
    );
}

#[test]
fn completions_know_the_commands() {
    assert!(Sandbox::new().text("completions bash").contains("strip-fillers"));
}
