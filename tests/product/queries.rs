//! Large and endless results of `iikae sql`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Sandbox, succeeded};

const NUMBERS: &str = "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers)";

#[test]
fn a_result_is_whole_whatever_its_size() {
    let sandbox = Sandbox::with(&["test"]);
    for size in [0, 1, 10_000, 10_001, 20_000] {
        let query = format!("{NUMBERS} SELECT n FROM numbers LIMIT {size}");
        let expected: Vec<String> = (1..=size).map(|number: u32| number.to_string()).collect();
        assert_eq!(sandbox.rows(&query), expected, "{size}");
        let csv = succeeded(sandbox.command(&["sql", "--csv", &query]).output().unwrap());
        assert!(csv.lines().eq(["n"].into_iter().chain(expected.iter().map(String::as_str))), "{size}");
    }
    // What breaks off is no JSON array.
    let failing = format!("{NUMBERS} SELECT abs(-9223372036854775807 - n / 15000) FROM numbers");
    let output = sandbox.command(&["sql", "--json", &failing]).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stdout.starts_with(b"[") && serde_json::from_slice::<serde_json::Value>(&output.stdout).is_err());
}

#[cfg(unix)]
#[test]
fn an_endless_query_prints_as_it_goes_and_ctrl_c_stops_it() {
    use std::os::unix::process::ExitStatusExt;

    use rustix::process::{Pid, Signal, kill_process};

    let sandbox = Sandbox::with(&["test"]);
    let query = format!("{NUMBERS} SELECT n FROM numbers WHERE n <= 10001");
    let mut process = sandbox.command(&["sql", "--csv", &query]).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
    assert_eq!(lines.nth(10_000).unwrap().unwrap(), "10000");
    // A shell's background job ignores Ctrl-C, and so do its children.
    let is_ignored = std::process::Command::new("sh").args(["-c", "kill -INT $$"]).status().unwrap().success();
    let signal = if is_ignored { Signal::TERM } else { Signal::INT };
    kill_process(Pid::from_child(&process), signal).unwrap();
    let deadline = std::time::Instant::now() + std::time::Duration::from_secs(60);
    while process.try_wait().unwrap().is_none() && std::time::Instant::now() < deadline {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    process.kill().unwrap();
    assert_eq!(process.wait().unwrap().signal(), Some(signal.as_raw()));
    sandbox.text("check");
}
