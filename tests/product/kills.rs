//! Kills every writing command at random moments, at least once inside a write. IIKAE_KILLS sets how many times in all, and
//! `--nocapture` shows how many of them landed inside a write.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

use crate::every_command::{COMMANDS, project};
use crate::releases::{EVERY_COMMAND, unpacked};
use crate::support::{Sandbox, all_views, assert_same_lines, assert_same_views, setting};

/// Stops a command, and looks whether it holds the write lock or has begun its output.
fn stop_and_probe(sandbox: &Sandbox, child: &Child) -> bool {
    let pid = Pid::from_child(child);
    kill_process(pid, Signal::STOP).unwrap();
    waitid(WaitId::Pid(pid), WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT).unwrap();

    let probe = sandbox.connect();
    // Recovery is to be iikae's work.
    probe.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true).unwrap();
    probe.busy_timeout(Duration::ZERO).unwrap();
    probe.execute_batch("BEGIN IMMEDIATE; ROLLBACK").is_err() || sandbox.path(".out.db.partial").exists()
}

/// Kills a command after a delay, and returns whether it was writing. An aimed kill waits on until it is.
fn kill_after(sandbox: &Sandbox, command: &str, delay: Duration, is_aimed: bool) -> bool {
    let mut child = sandbox.command(&command.split(' ').collect::<Vec<_>>());
    let mut child = child.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    std::thread::sleep(delay);
    let mut is_writing = stop_and_probe(sandbox, &child);
    while is_aimed && !is_writing && child.try_wait().unwrap().is_none() {
        kill_process(Pid::from_child(&child), Signal::CONT).unwrap();
        std::thread::sleep(Duration::from_micros(500));
        is_writing = stop_and_probe(sandbox, &child);
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    is_writing
}

fn put_back(sandbox: &Sandbox, name: &str) {
    for leftover in ["iikae.db-wal", "iikae.db-shm", "out.db"] {
        let _ = std::fs::remove_file(sandbox.path(leftover));
    }
    std::fs::copy(sandbox.path(name), sandbox.path("iikae.db")).unwrap();
}

/// Each object with its content, and the figures that were measured.
fn state(sandbox: &Sandbox, database: &str) -> Vec<String> {
    let query = "SELECT kind || name || fingerprint FROM _object UNION ALL SELECT model || perplexity FROM evaluations
                 UNION ALL SELECT word || phones FROM pronunciations
                 UNION ALL SELECT count(*) || ' places' FROM _posted UNION ALL SELECT count(*) || ' rows' FROM lm_ngrams";
    let connection = rusqlite::Connection::open(sandbox.path(database)).unwrap();
    let mut statement = connection.prepare(query).unwrap();
    statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_kill_at_any_moment_loses_nothing() {
    let kills_each = setting("IIKAE_KILLS", COMMANDS.len()).div_ceil(COMMANDS.len());
    let sandbox = project(|_| ());
    let mut random = fastrand::Rng::with_seed(1);
    let mut total = 0;
    let mut total_inside = 0;
    for &command in COMMANDS {
        std::fs::copy(sandbox.path("iikae.db"), sandbox.path("before.db")).unwrap();
        let last_run = sandbox.rows("SELECT max(id) FROM runs").remove(0);
        let started = Instant::now();
        sandbox.text(command);
        let duration = started.elapsed();
        std::fs::copy(sandbox.path("iikae.db"), sandbox.path("after.db")).unwrap();
        let before = state(&sandbox, "before.db");
        let after = state(&sandbox, "after.db");
        let output = command.contains("out.db").then(|| state(&sandbox, "out.db"));

        let mut inside = 0;
        let mut kills = 0;
        while kills < kills_each || inside == 0 {
            // A kill that came too late is tried again, ever earlier.
            let misses = (kills + 1).saturating_sub(kills_each);
            assert!(misses < 20, "no kill landed inside a write of {command}");
            let delay = duration.mul_f64(random.f64() / f64::from(1 << misses));
            put_back(&sandbox, "before.db");
            inside += usize::from(kill_after(&sandbox, command, delay, misses > 0 || kills % 2 == 0));
            kills += 1;
            sandbox.text("check");
            let found = state(&sandbox, "iikae.db");
            // A new experiment keeps its finished steps, and all that was there before.
            let is_new_experiment = command.starts_with("experiment") && before.len() < after.len();
            let has_resumable_steps = is_new_experiment && before.iter().all(|object| found.contains(object));
            assert!(
                found == before || found == after || has_resumable_steps,
                "{command}: {found:?} is neither {before:?} nor {after:?}"
            );

            if let Some(output) = &output {
                if !sandbox.path("out.db").exists() {
                    sandbox.text(command);
                }
                sandbox.text("check --db out.db");
                assert_same_lines(&state(&sandbox, "out.db"), output);
                assert!(!sandbox.path(".out.db.partial").exists());
            } else if found != after {
                sandbox.text(command);
                assert_eq!(state(&sandbox, "iikae.db"), after, "{command}");
            }
            if !command.ends_with("--forget") {
                sandbox.text(&format!("restore {last_run} --output past.db"));
                assert_eq!(state(&sandbox, "past.db"), before, "{command}");
                std::fs::remove_file(sandbox.path("past.db")).unwrap();
            }
        }
        println!("{inside} of {kills} kills inside a write: {command}");
        total += kills;
        total_inside += inside;
        put_back(&sandbox, "after.db");
    }
    println!("{total_inside} of {total} kills landed inside a write");
}

#[test]
fn a_killed_migration_is_done_again() {
    let sandbox = unpacked(EVERY_COMMAND);
    let mut random = fastrand::Rng::with_seed(1);
    std::fs::copy(sandbox.path("iikae.db"), sandbox.path("old.db")).unwrap();
    let started = Instant::now();
    sandbox.text("status");
    let duration = started.elapsed();
    let migrated = all_views(&sandbox.path("iikae.db"));
    for _ in 0..5 {
        put_back(&sandbox, "old.db");
        kill_after(&sandbox, "status", duration.mul_f64(random.f64()), true);
        sandbox.text("check");
        assert_same_views(&all_views(&sandbox.path("iikae.db")), &migrated);
    }
}
