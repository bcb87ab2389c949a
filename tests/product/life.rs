//! Random lives of a project. They end where a fresh build does, and their whole past can be had
//! again. IIKAE_LIVES sets how many are lived, and IIKAE_FIRST_LIFE the seed to begin with.

use std::collections::BTreeMap;
use std::path::PathBuf;

use iikae::{AddText, RunId, Verdict, Workspace};

use crate::support::{Sandbox, all_views, first_lines, setting, succeeded};

const STEPS: usize = 24;
const STEPS_BETWEEN_COMPARISONS: usize = 8;

/// The public views, without ids, times and logs.
const VIEWS: [&str; 15] = [
    "SELECT * FROM topic_words",
    "SELECT * FROM substitutions WHERE corpus = 'near'",
    "SELECT * FROM corpora",
    "SELECT * FROM documents",
    "SELECT * FROM vocabulary_words",
    "SELECT * FROM plsa_words",
    "SELECT corpus, document, position, text FROM sentences",
    "SELECT s.corpus, s.document, s.position, m.position, surface, lemma, pos, reading FROM morphemes m JOIN sentences s ON s.id = sentence_id",
    "SELECT s.corpus, s.document, s.position, noun, case_marker, verb FROM dependency_pairs JOIN sentences s ON s.id = sentence_id",
    "SELECT corpus, position, surface, lemma, pos FROM occurrences",
    "SELECT * FROM case_frames",
    "SELECT * FROM ngram_counts",
    "SELECT g.corpus, s.document, s.position, g.text, original, replacement, topic, confidence, pseudo_count
     FROM generated_sentences g LEFT JOIN sentences s ON s.id = source_sentence_id",
    "SELECT DISTINCT model, test_corpus, perplexity, oov_rate, hit_rate FROM evaluations WHERE NOT stale",
    "SELECT * FROM perplexity_report",
];

/// Each object, in order, with the ways in which a life may define it.
const DEFINITIONS: [&[&str]; 18] = [
    &[
        "plsa train p --from written --topics 4 --iterations 10",
        "plsa train p --from written --topics 3 --iterations 10",
    ],
    &["plsa train warm --from talks --topics 2 --iterations 5"],
    &["vocab build v --from talks written --words ../words.txt", "vocab build v --from talks --size 40"],
    &["generate replace random --from talks --plsa p --measure random", "generate strip-fillers random --from talks"],
    &["generate replace grown --from talks --plsa p --top 2", "generate replace grown --from talks --plsa p --vocab v"],
    &["generate neighbours near --from talks --learn-from written --breadth 2"],
    &["units train u --from units-train --min-count 3"],
    &["fillers train f --from fillers-train", "fillers train f --from fillers-train --insertion word"],
    &["generate strip-fillers stripped --from talks"],
    &["generate fillers restored --from stripped --model f --samples 2"],
    &["generate units cut --from restored --model u"],
    &["generate topic topic --from written --topic talks --counts test", "generate strip-fillers topic --from test"],
    &[
        "corpus split talks --by name",
        "corpus split talks --dev 0 --test 30 --by name",
        "corpus split talks --by content",
    ],
    &["lm build m --from talks grown random near restored topic", "lm build m --from talks:2 grown --cutoff 0,1"],
    &["lm eval m --on test"],
    &["corpus index talks", "corpus index talks --drop"],
    &["corpus index restored"],
    &[
        "experiment replacement e --frames written --sets talks --test test --top 2 --plsa p",
        "experiment replacement e --frames written --sets talks-train --test talks-test --top 1 --plsa p",
    ],
];

/// Continued training does not end where training from the seed does, so this is done again before
/// a comparison.
const WARM_MODEL: usize = 1;

/// A perplexity is summed in the order of the files, so renaming one can change its last digits.
fn shown(value: &serde_json::Value) -> String {
    match value.as_f64() {
        Some(number) if value.is_f64() => format!("{number:.9e}"),
        _ => value.to_string(),
    }
}

struct Life {
    sandbox: Sandbox,
    random: fastrand::Rng,
    /// Few lines and many blanks, so that sentences repeat and documents split and join.
    pool: Vec<String>,
    /// Counts the places that the project has been in.
    home: usize,
    files: BTreeMap<String, Vec<String>>,
    /// Text that a program gave.
    note: String,
    chosen: [usize; DEFINITIONS.len()],
    /// The views as each run left them.
    recorded: BTreeMap<RunId, BTreeMap<String, Vec<String>>>,
}

impl Life {
    fn begin(seed: u64) -> Life {
        let mut pool = first_lines("set-a", 25);
        pool.extend(["", "", "", "", "", "えーと"].map(String::from));
        let fixed = pool[..8].iter().flat_map(|line| [line.clone(), String::new()]).collect();
        let mut life = Life {
            sandbox: Sandbox::new(),
            random: fastrand::Rng::with_seed(seed),
            note: pool[9].clone(),
            pool,
            home: 0,
            files: BTreeMap::from([("fixed.txt".to_owned(), fixed)]),
            chosen: [0; DEFINITIONS.len()],
            recorded: BTreeMap::new(),
        };
        life.sandbox.write("words.txt", "猫\n言い換え\n");
        life.write("fixed.txt");
        life.build("iikae.db");
        life
    }

    fn path(&self, name: &str) -> PathBuf {
        self.sandbox.path(&format!("home-{}/{name}", self.home))
    }

    fn write(&self, name: &str) {
        self.sandbox.write(&format!("home-{}/talks/{name}", self.home), self.files[name].join("\n"));
    }

    fn record(&mut self, database: &str) {
        if database == "iikae.db" {
            let run = Workspace::open(self.path(database)).unwrap().log(Some(1)).unwrap()[0].id;
            self.recorded.insert(run, all_views(&self.path(database)));
        }
    }

    fn run_in(&mut self, database: &str, command: &str) {
        let arguments: Vec<&str> = command.split(' ').chain(["--db", database]).collect();
        succeeded(self.sandbox.command(&arguments).current_dir(self.path("")).output().unwrap());
        self.record(database);
    }

    fn run(&mut self, command: &str) {
        self.run_in("iikae.db", command);
    }

    fn give(&mut self, database: &str, corpus: &str, document: &str, text: String) {
        Workspace::open(self.path(database)).unwrap().run(&AddText::new(corpus, document, text)).unwrap();
        self.record(database);
    }

    fn build(&mut self, database: &str) {
        self.run_in(database, "corpus add talks talks --documents paragraph");
        self.give(database, "talks", "note", self.note.clone());
        for (name, lines) in [("written", 120), ("test", 30), ("units-train", 30), ("fillers-train", 30)] {
            self.give(database, name, name, first_lines(name, lines).join("\n"));
        }
        for (definitions, chosen) in DEFINITIONS.iter().zip(self.chosen) {
            self.run_in(database, definitions[chosen]);
        }
    }

    fn any_name(&mut self) -> String {
        format!("{}/{}.txt", self.random.usize(..2), ["talk", "chat"][self.random.usize(..2)])
    }

    fn edit(&mut self, name: &str) {
        let lines = self.files.entry(name.to_owned()).or_insert_with(|| vec![self.pool[3].clone()]);
        let start = self.random.usize(1..=lines.len());
        let end = self.random.usize(start..=lines.len().min(start + 3));
        let new: Vec<String> =
            (0..self.random.usize(..8)).map(|_| self.pool[self.random.usize(..self.pool.len())].clone()).collect();
        lines.splice(start..end, new);
        self.write(name);
    }

    fn move_project(&mut self) {
        let old = self.path("");
        self.home += 1;
        if self.random.bool() {
            return std::fs::rename(old, self.path("")).unwrap();
        }
        for name in self.files.keys() {
            self.write(name);
        }
        std::fs::copy(old.join("iikae.db"), self.path("iikae.db")).unwrap();
    }

    fn step(&mut self) {
        let name = self.any_name();
        match self.random.usize(..12) {
            0 if self.files.remove(&name).is_some() => {
                self.run(&format!("corpus remove talks --document talks/{name}"));
                std::fs::remove_file(self.path(&format!("talks/{name}"))).unwrap();
            }
            1 if self.files.remove(&name).is_some() => {
                std::fs::remove_file(self.path(&format!("talks/{name}"))).unwrap();
                self.run("corpus add talks talks --sync");
            }
            2 | 3 if let Some(lines) = self.files.remove(&name) => {
                std::fs::remove_file(self.path(&format!("talks/{name}"))).unwrap();
                let new = format!("renamed-{}.txt", self.recorded.len());
                self.files.insert(new.clone(), lines);
                self.write(&new);
                self.run("corpus add talks talks");
            }
            4 => {
                self.move_project();
                self.edit(&name);
                self.run("corpus add talks talks");
            }
            5 | 6 => {
                let index = self.random.usize(..DEFINITIONS.len());
                self.chosen[index] = (self.chosen[index] + 1) % DEFINITIONS[index].len();
                self.run(DEFINITIONS[index][self.chosen[index]]);
            }
            7 => self.run("update --retrain"),
            8 => {
                self.note = self.pool[self.random.usize(..25)].clone();
                self.give("iikae.db", "talks", "note", self.note.clone());
            }
            _ => {
                self.edit(&name);
                self.run("corpus add talks talks");
            }
        }
        if self.random.usize(..3) == 0 {
            self.run("update");
        }
    }

    fn compare_with_fresh_build(&mut self, label: &str) {
        self.run("update --retrain");
        self.run(DEFINITIONS[WARM_MODEL][0]);
        self.build("fresh.db");
        let [lived, fresh] = ["iikae.db", "fresh.db"].map(|name| Workspace::open(self.path(name)).unwrap());
        assert_eq!(lived.check().unwrap().problems, [""; 0], "{label}");
        for view in VIEWS {
            let [lived, fresh] = [&lived, &fresh].map(|workspace| {
                let rows = workspace.sql(view).unwrap().rows;
                let mut rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(shown).collect()).collect();
                rows.sort();
                rows
            });
            assert_eq!(lived, fresh, "{label}: {view}");
            assert!(!fresh.is_empty() || view.ends_with("topic_words"), "{label}: {view} is empty");
        }
        drop(fresh);
        std::fs::remove_file(self.path("fresh.db")).unwrap();
    }

    fn revisit_every_run(&self, label: &str) {
        let database = self.sandbox.path("alone.db");
        std::fs::rename(self.path("iikae.db"), &database).unwrap();
        std::fs::remove_file(self.sandbox.path("words.txt")).unwrap();
        for home in 0..=self.home {
            let _ = std::fs::remove_dir_all(self.sandbox.path(&format!("home-{home}")));
        }
        let workspace = Workspace::open(database).unwrap();
        assert_eq!(workspace.log(None).unwrap().len(), self.recorded.len());
        for run in workspace.log(None).unwrap() {
            let replay = workspace.replay_with_original_inputs(run.id).unwrap();
            let expected = if run.outputs.is_empty() { Verdict::NothingToCompute } else { Verdict::Agrees };
            assert_eq!(replay.verdict, expected, "{label}: {replay:?}");

            let restored = self.sandbox.path("restored.db");
            workspace.restore(run.id, &restored).unwrap();
            for (view, rows) in all_views(&restored) {
                assert_eq!(rows, self.recorded[&run.id][&view], "{label}: {view} after run {}", run.id);
            }
            assert_eq!(Workspace::open(&restored).unwrap().check().unwrap().problems, [""; 0], "{label}");
            std::fs::remove_file(restored).unwrap();
        }
    }
}

#[test]
fn a_project_ends_where_a_fresh_build_does_and_keeps_its_past() {
    for seed in setting("IIKAE_FIRST_LIFE", 0)..setting("IIKAE_LIVES", 1) {
        let mut life = Life::begin(seed as u64);
        for step in 1..=STEPS {
            life.step();
            if step % STEPS_BETWEEN_COMPARISONS == 0 {
                life.compare_with_fresh_build(&format!("seed {seed}, step {step}"));
            }
        }
        life.revisit_every_run(&format!("seed {seed}"));
    }
}
