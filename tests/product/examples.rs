//! Runs the tutorial, and the shell examples of every other page, as they are written.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::docs::{code_blocks, pages};
use crate::support::{Sandbox, assert_same_text, demo_lines, demo_text, fixture};
use crate::tokens::sentencepiece_model;

/// How the lines begin that are not run here. `.ci/run` runs the decoders, Spark and the wheel.
const OTHER_PROGRAMS: [&str; 15] = [
    "sox ",
    "cargo ",
    "IIKAE_LIVES=",
    "IIKAE_KILLS=",
    "IIKAE_SEEDS=",
    "benches/",
    ".ci/",
    "packaging/",
    "pip ",
    "tar ",
    "julius ",
    "sctk ",
    "utils/",
    "python3 ",
    "spark-submit ",
];

/// The examples of these run on the demo's database, in `docs.rs`.
const PAGES_OF_QUERIES: [&str; 2] = ["docs/sql.md", "docs/comparing.md"];

const DEFAULT_ADDRESS: &str = "http://127.0.0.1:7878/";

fn shell(sandbox: &Sandbox, line: &str) -> Command {
    let binary_folder = Path::new(env!("CARGO_BIN_EXE_iikae")).parent().unwrap();
    let path = format!("{}:{}", binary_folder.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell
        .args(["-c", line])
        .current_dir(sandbox.path(""))
        .env("PATH", path)
        .env("no_proxy", "*")
        .env_remove("IIKAE_DB");
    shell
}

#[track_caller]
fn output_of(sandbox: &Sandbox, line: &str) -> String {
    let output = shell(sandbox, line).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_tutorial_shows_real_output() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(fixture(""), sandbox.path("fixtures")).unwrap();
    let blocks = code_blocks("docs/tutorial.md", "console");
    assert!(blocks.len() >= 5);
    for shown in blocks {
        let mut found = String::new();
        for line in shown.lines().filter_map(|line| line.strip_prefix("$ ")) {
            found += &format!("$ {line}\n");
            for printed in output_of(&sandbox, line).lines() {
                found += &format!("{}\n", printed.trim_end());
            }
        }
        assert_same_text(&found, &shown);
    }
}

/// The files that the examples name.
fn write_files(sandbox: &Sandbox) {
    for (file, name) in [
        ("newspaper/1.txt", "written"),
        ("talks/1.txt", "set-b"),
        ("talks/withdrawn.txt", "set-c"),
        ("transcripts/1.txt", "fillers-train"),
        ("cut.txt", "units-train"),
        ("dev.txt", "dev"),
        ("test.txt", "test"),
        ("more.txt", "closed"),
        ("talk.txt", "closed"),
    ] {
        sandbox.write(file, demo_text(name));
    }
    for file in ["said.txt", "heard.txt", "said/1.txt", "old/1.txt", "new/1.txt", "best.log"] {
        sandbox.write(file, demo_lines("test")[..5].join("\n"));
    }
    sandbox.write("heard.srt", "1\n00:00:01,000 --> 00:00:02,000\n電車に載ります\n");
    sandbox.write("names.csv", code_blocks("docs/terms.md", "csv").concat());
    sandbox.write("terms.txt", "野菜\n");
    for file in ["said.trn", "heard.trn"] {
        sandbox.write(file, "野 菜 (s_1)\n");
    }
    for file in ["dev.jsonl", "test.jsonl"] {
        sandbox.write(file, code_blocks("docs/ctc.md", "json").concat());
    }
    for (folder, text) in [("ngrams", "dev.txt"), ("counts", "newspaper/1.txt"), ("later-counts", "more.txt")] {
        sandbox.write(&format!("{folder}/part-00000"), sandbox.text(&format!("counts extract {text}")));
        sandbox.write(&format!("{folder}/_SUCCESS"), "");
    }
    sandbox.write("recogniser.model", sentencepiece_model(&["▁", "電車", "に", "ます"]));
    let phones = "sil sp a i u e o a: i: u: e: o: N q k ky g gy s sh z j t ch ts d n ny h hy f b by p py m my y r ry w";
    sandbox.write("exp/tri/phones.txt", phones.replace(' ', "\n"));
}

/// What a page takes for granted, beside the corpora that the manual names.
fn preparation(page: &str) -> &'static [&'static str] {
    const BEST: &str = "lm auto best --from set-a --tune-on dev";
    match page {
        "docs/ctc.md" => &["corpus add talks talks", BEST],
        "docs/kaldi.md" => &[BEST],
        "docs/julius.md" => &["corpus add spoken talks"],
        "docs/fillers.md" => &["corpus add minutes more.txt", "vocab build twice --from fillers-restore --min-count 2"],
        "docs/history.md" => &["corpus add talks talks", BEST],
        "docs/language-models.md" => &["corpus add task more.txt"],
        "docs/service.md" => {
            &["experiment replacement main --frames written --sets set-a --test test --top 1 --topics 4"]
        }
        "docs/terms.md" | "docs/cookbook.md" => &["corpus add talks talks"],
        "docs/topic.md" => &["vocab build wanted --from written dev"],
        _ => &[],
    }
}

struct Service(Child);

impl Drop for Service {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Starts the service on a free port, and returns its address.
fn serve(sandbox: &Sandbox, line: &str) -> (Service, String) {
    let command = line.split(['#', '&']).next().unwrap();
    let mut process = shell(sandbox, &format!("exec env {command} --port 0")).stdout(Stdio::piped()).spawn().unwrap();
    let mut announcement = String::new();
    BufReader::new(process.stdout.take().unwrap()).read_line(&mut announcement).unwrap();
    (Service(process), announcement.trim().strip_prefix("Serving on ").unwrap().to_owned())
}

#[test]
fn the_shell_examples_of_every_page_run() {
    let corpora =
        "written set-a set-b set-c dev test closed fillers-train fillers-restore fillers-test units-train units-test";
    let common = Sandbox::with(&corpora.split(' ').collect::<Vec<_>>());
    common.text("vocab build top --from written");
    let mut lines_run = 0;
    for page in pages().into_iter().filter(|page| !PAGES_OF_QUERIES.contains(&page.as_str())) {
        let examples = code_blocks(&page, "sh").concat();
        let mut lines: Vec<&str> = examples.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
        lines.retain(|line| !OTHER_PROGRAMS.iter().any(|program| line.starts_with(program)));
        if lines.is_empty() {
            continue;
        }
        let sandbox = Sandbox::new();
        write_files(&sandbox);
        if !page.starts_with("README") {
            std::fs::copy(common.path("iikae.db"), sandbox.path("iikae.db")).unwrap();
        }
        sandbox.all(preparation(&page));
        let mut service: Option<(Service, String)> = None;
        for line in lines {
            if line.contains("iikae serve") {
                service = Some(serve(&sandbox, line));
            } else if let Some((_, address)) = service.as_ref().filter(|_| line.starts_with("curl ")) {
                output_of(&sandbox, &format!("{} --fail", line.replace(DEFAULT_ADDRESS, address)));
            } else {
                output_of(&sandbox, line);
            }
            lines_run += 1;
        }
    }
    assert!(lines_run > 80, "{lines_run}");
}
