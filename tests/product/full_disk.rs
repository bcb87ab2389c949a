//! A disk that really fills: a small file system that only the test's own shell can see.

use std::process::Command;

use crate::releases::{EVERY_COMMAND, unpacked};
use crate::safety::long_text;
use crate::support::{Sandbox, binary, succeeded};

/// Runs a script, which must not fail, in a new file system. `used` prints its kilobytes in use.
fn on_small_disk(sandbox: &Sandbox, kilobytes: u32, script: &str) -> Vec<String> {
    let script = format!(
        "set -e; mkdir disk; mount -t tmpfs -o size={kilobytes}k none disk; cd disk
         iikae() {{ '{}' --quiet \"$@\"; }}; used() {{ df -k --output=used . | tail -n 1; }}
         {script}",
        binary()
    );
    let mut shell = Command::new("unshare");
    shell
        .args(["--map-root-user", "--mount", "sh", "-c", &script])
        .current_dir(sandbox.path(""))
        .env_remove("IIKAE_DB");
    succeeded(shell.output().unwrap()).lines().map(|line| line.trim().to_owned()).collect()
}

fn import_fills_the_disk_and_gives_it_back(sandbox: &Sandbox, kilobytes: u32, memory: &str) {
    sandbox.write("big.txt", long_text(60_000, 1));
    sandbox.write("small.txt", "魚を焼きます。\n");
    let script = format!(
        "cp ../iikae.db .; iikae status >/dev/null; used
         iikae corpus add big ../big.txt --memory {memory} 2>&1 | tail -n 1; used
         {{ iikae corpus add small ../small.txt; iikae compact; iikae check; }} >/dev/null
         iikae sql --csv 'SELECT status FROM runs ORDER BY id DESC LIMIT 3'"
    );
    let lines = on_small_disk(sandbox, kilobytes, &script);
    assert!(lines[1].contains("the disk is full"), "{lines:?}");
    let [before, after] = [&lines[0], &lines[2]].map(|used| used.parse::<u32>().unwrap());
    assert!(after < before + 200, "{lines:?}");
    assert_eq!(lines[4..], ["ok", "ok", "failed"]);
}

#[test]
#[ignore = "needs the right to mount in a user namespace"]
fn after_a_full_disk_the_space_comes_back_and_the_next_command_works() {
    for (kilobytes, memory) in [(6000, "2M"), (9000, "6M"), (12_000, "1G")] {
        import_fills_the_disk_and_gives_it_back(&Sandbox::with(&["set-c"]), kilobytes, memory);
    }
    import_fills_the_disk_and_gives_it_back(&unpacked(EVERY_COMMAND), 14_000, "8M");
}

#[test]
#[ignore = "needs the right to mount in a user namespace"]
fn a_folder_that_finds_no_room_is_not_left_half_written() {
    let sandbox = Sandbox::with(&["set-c"]);
    sandbox.add("big", &long_text(6000, 1));
    sandbox.all(&["lm build big --from big", "lm build set-c --from set-c"]);
    let script = "export IIKAE_DB=../iikae.db
        for command in 'counts export' 'lm bundle --for kaldi'; do
            iikae $command big --output new/out 2>&1 | tail -n 1; ls -A | wc -l
            iikae $command set-c --output old >/dev/null; before=$(find old -type f | sort | xargs cksum)
            iikae $command big --output old 2>&1 | tail -n 1; test \"$before\" = \"$(find old -type f | sort | xargs cksum)\"
            rm -r old
        done";
    for lines in on_small_disk(&sandbox, 100, script).chunks(3) {
        assert!(lines[0].contains("new/out/") && lines[0].contains("free some space"), "{lines:?}");
        assert!(lines[1] == "0" && lines[2].contains("old/"), "{lines:?}");
    }
}
