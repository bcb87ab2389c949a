//! A user who may read a database, but write neither it nor its folder.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::releases::{EVERY_COMMAND, unpacked};
use crate::service::request;
use crate::support::{Sandbox, succeeded};

struct Guest<'a>(&'a Sandbox);

impl Guest<'_> {
    fn of(sandbox: &Sandbox) -> Guest<'_> {
        // Permissions do not bind root, and another user may not reach the build folder.
        std::fs::copy(env!("CARGO_BIN_EXE_iikae"), sandbox.path("iikae")).unwrap();
        let guest = Guest(sandbox);
        guest.permit(0o444, 0o555);
        guest
    }

    fn permit(&self, file: u32, folder: u32) {
        for (name, mode) in [("iikae.db", file), ("", folder)] {
            std::fs::set_permissions(self.0.path(name), PermissionsExt::from_mode(mode)).unwrap();
        }
    }

    fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(self.0.path("iikae"));
        command.args(arguments.split(' ')).current_dir(self.0.path("")).env_remove("IIKAE_DB").env_remove("TMPDIR");
        if self.0.path("").metadata().unwrap().uid() == 0 {
            command.uid(65534);
        }
        loop {
            match command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
                // Another test's child may still hold the copy open from between its fork and its exec.
                Err(error) if error.kind() == std::io::ErrorKind::ExecutableFileBusy => std::thread::yield_now(),
                child => return child.unwrap(),
            }
        }
    }
}

impl Drop for Guest<'_> {
    fn drop(&mut self) {
        self.permit(0o644, 0o755);
    }
}

#[test]
fn a_database_of_any_format_can_be_read_but_not_written() {
    for sandbox in [Sandbox::with(&["set-c"]), unpacked(EVERY_COMMAND)] {
        let before = std::fs::read(sandbox.path("iikae.db")).unwrap();
        let guest = Guest::of(&sandbox);
        succeeded(guest.start("check").wait_with_output().unwrap());
        let write = guest.start("vocab build new --from set-c").wait_with_output().unwrap();
        assert!(write.status.code() == Some(1) && String::from_utf8_lossy(&write.stderr).contains("read-only"));
        assert!(std::fs::read(sandbox.path("iikae.db")).unwrap() == before);
    }
}

#[test]
fn a_reader_that_lives_long_sees_what_the_owner_writes() {
    let sandbox = Sandbox::with(&["set-c"]);
    let guest = Guest::of(&sandbox);
    let mut server = guest.start("serve --port 0 --json");
    let mut line = String::new();
    BufReader::new(server.stdout.take().unwrap()).read_line(&mut line).unwrap();
    let url = format!("{}api/corpora", serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap());
    let sentences = || request("GET", &url, &[], b"").json()[0]["sentences"].clone();
    let mut seen = vec![sentences()];

    guest.permit(0o644, 0o755);
    sandbox.add("set-c", "猫がいる。");
    seen.push(sentences());
    // While the owner has the file open, the change is only in its log.
    let owner = sandbox.connect();
    owner.query_row("SELECT count(*) FROM corpora", [], |_| Ok(())).unwrap();
    sandbox.add("set-c", "猫がいる。犬もいる。");
    seen.push(sentences());
    server.kill().and_then(|()| server.wait()).unwrap();
    assert_eq!(seen, [40, 1, 2]);
}
