//! A scratch folder with a database, and ways to run the command in it.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(name)
}

pub fn demo_text(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("demo/{name}.txt"))).unwrap()
}

pub fn demo_lines(name: &str) -> Vec<String> {
    demo_text(name).lines().filter(|line| !line.is_empty()).map(String::from).collect()
}

/// The command under test. IIKAE_BINARY names another build, such as a release that a new test should fail on.
pub fn binary() -> String {
    std::env::var("IIKAE_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_iikae").to_owned())
}

/// A number from the environment, for the longer form of a test.
pub fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The first lines of a demo file; or of the real corpus of that name, if IIKAE_CORPORA names a
/// folder of NAME.txt.gz files.
pub fn first_lines(name: &str, count: usize) -> Vec<String> {
    let Some(folder) = std::env::var_os("IIKAE_CORPORA") else {
        return demo_lines(name).into_iter().take(count).collect();
    };
    let file = std::fs::File::open(Path::new(&folder).join(format!("{name}.txt.gz"))).unwrap();
    let lines = std::io::BufRead::lines(std::io::BufReader::new(flate2::read::GzDecoder::new(file)));
    lines.map(Result::unwrap).filter(|line| !line.is_empty()).take(count).collect()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not within {relative} of {expected}");
}

/// Shows the first difference, where `assert_eq!` would print both lists whole. Two empty lists prove nothing, and fail.
#[track_caller]
pub fn assert_same_lines<T: PartialEq + std::fmt::Debug>(found: &[T], expected: &[T]) {
    assert!(!expected.is_empty(), "there is nothing to compare with");
    if let Some(index) = (0..found.len().max(expected.len())).find(|&index| found.get(index) != expected.get(index)) {
        panic!("line {index} of {} is {:?}, not {:?}", expected.len(), found.get(index), expected.get(index));
    }
}

/// As [`assert_same_lines`], for what [`all_views`] gives.
#[track_caller]
pub fn assert_same_views(found: &BTreeMap<String, Vec<String>>, expected: &BTreeMap<String, Vec<String>>) {
    let lines = |views: &BTreeMap<String, Vec<String>>| -> Vec<String> {
        views.iter().flat_map(|(view, rows)| rows.iter().map(move |row| format!("{view}: {row}"))).collect()
    };
    assert_same_lines(&lines(found), &lines(expected));
}

/// As [`assert_same_lines`], for texts.
#[track_caller]
pub fn assert_same_text(found: &str, expected: &str) {
    assert_same_lines(
        &found.split_inclusive('\n').collect::<Vec<_>>(),
        &expected.split_inclusive('\n').collect::<Vec<_>>(),
    );
}

/// The sorted rows of every public view, read without iikae.
pub fn all_views(database: &Path) -> BTreeMap<String, Vec<String>> {
    let connection = rusqlite::Connection::open(database).unwrap();
    let rows = |query: &str| -> Vec<Vec<rusqlite::types::Value>> {
        let mut statement = connection.prepare(query).unwrap();
        let width = statement.column_count();
        let rows = statement.query_map([], |row| (0..width).map(|column| row.get(column)).collect());
        rows.unwrap().map(Result::unwrap).collect()
    };
    let mut views = BTreeMap::new();
    for name in rows("SELECT name FROM sqlite_schema WHERE type = 'view' AND name NOT GLOB '_*'") {
        let [rusqlite::types::Value::Text(name)] = &name[..] else { panic!("{name:?}") };
        let mut shown: Vec<String> =
            rows(&format!("SELECT * FROM {name}")).iter().map(|row| format!("{row:?}")).collect();
        shown.sort();
        views.insert(name.clone(), shown);
    }
    views
}

/// Ends the whole run of tests if it is not dropped in time, so that nothing waits for ever.
struct Watchdog {
    _alive: std::sync::mpsc::Sender<()>,
}

impl Watchdog {
    fn start() -> Watchdog {
        let is_long_form =
            ["IIKAE_KILLS", "IIKAE_LIVES", "IIKAE_SEEDS"].iter().any(|name| std::env::var_os(name).is_some());
        let deadline = Duration::from_secs(if is_long_form { 6 * 60 * 60 } else { 20 * 60 });
        let test = std::thread::current().name().unwrap_or_default().to_owned();
        let (alive, dropped) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            if dropped.recv_timeout(deadline) == Err(std::sync::mpsc::RecvTimeoutError::Timeout) {
                // The harness would capture eprintln, and never show it.
                let _ = writeln!(std::io::stderr(), "{test} has not ended within {deadline:?}");
                std::process::exit(1);
            }
        });
        Watchdog { _alive: alive }
    }
}

pub struct Sandbox {
    folder: TempDir,
    _watchdog: Watchdog,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox { folder: tempfile::tempdir().unwrap(), _watchdog: Watchdog::start() }
    }

    /// With the named demo files as corpora.
    pub fn with(corpora: &[&str]) -> Sandbox {
        let sandbox = Sandbox::new();
        for name in corpora.iter() {
            sandbox.add(name, &demo_text(name));
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Adds NAME.txt with this text to corpus NAME.
    pub fn add(&self, name: &str, text: &str) -> Value {
        self.write(&format!("{name}.txt"), text);
        self.json(&format!("corpus add {name} {name}.txt"))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments).current_dir(self.folder.path()).env_remove("IIKAE_DB");
        command
    }

    /// Arguments are separated by spaces, here and below.
    pub fn run(&self, arguments: &str) -> Output {
        self.command(&arguments.split(' ').collect::<Vec<_>>()).output().unwrap()
    }

    #[track_caller]
    pub fn text(&self, arguments: &str) -> String {
        succeeded(self.run(arguments))
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    pub fn all(&self, commands: &[&str]) {
        for arguments in commands.iter() {
            self.text(arguments);
        }
    }

    /// A corpus's sentences, joined by `/`.
    #[track_caller]
    pub fn sentences(&self, corpus: &str) -> String {
        self.text(&format!("corpus export {corpus} --as text")).trim_end().replace('\n', "/")
    }

    /// The warnings of a writing command, one a line.
    #[track_caller]
    pub fn warnings(&self, arguments: &str) -> String {
        let warnings: Vec<String> = serde_json::from_value(self.json(arguments)["warnings"].take()).unwrap();
        warnings.join("\n")
    }

    /// Requires the exit status, and a message with each of the phrases.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32, phrases: &[&str]) {
        let output = self.run(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{arguments}: {message}");
        for phrase in phrases.iter() {
            assert!(message.contains(phrase), "{arguments}: no {phrase:?} in {message}");
        }
    }

    #[track_caller]
    pub fn sql(&self, query: &str) -> Vec<Value> {
        serde_json::from_str(&succeeded(self.command(&["sql", "--json", query]).output().unwrap())).unwrap()
    }

    /// Each row's values, joined by `|`.
    #[track_caller]
    pub fn rows(&self, query: &str) -> Vec<String> {
        let cell = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
        self.sql(query)
            .iter()
            .map(|row| row.as_object().unwrap().values().map(cell).collect::<Vec<_>>().join("|"))
            .collect()
    }

    #[track_caller]
    pub fn number(&self, query: &str) -> f64 {
        self.rows(query)[0].parse().unwrap()
    }

    #[track_caller]
    pub fn perplexity(&self, model: &str, test: &str) -> f64 {
        self.json(&format!("lm eval {model} --on {test}"))["perplexity"].as_f64().unwrap()
    }

    /// A connection that bypasses iikae.
    pub fn connect(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path("iikae.db")).unwrap()
    }
}

#[track_caller]
pub fn succeeded(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// An ARPA reader that shares no code with the product.
pub struct Arpa {
    pub entries: std::collections::HashMap<String, (f64, f64)>,
    order: usize,
}

impl Arpa {
    /// Also requires the header's counts, the prefixes and the order that Julius does.
    #[track_caller]
    pub fn parse(text: &str) -> Arpa {
        let declared: Vec<usize> =
            text.lines().filter_map(|line| line.strip_prefix("ngram ")?[2..].parse().ok()).collect();
        let mut entries = std::collections::HashMap::new();
        let mut found = vec![0; declared.len()];
        let mut ids = std::collections::HashMap::new();
        let mut previous = (0, Vec::new());
        for fields in text.lines().filter(|line| line.contains('\t')).map(|line| line.split('\t').collect::<Vec<_>>()) {
            let words: Vec<&str> = fields[1].split(' ').collect();
            if words.len() == 1 {
                ids.insert(words[0], ids.len());
            }
            let key = (words.len(), words.iter().map(|word| ids[word]).collect::<Vec<_>>());
            assert!(key > previous && (words.len() == 1 || entries.contains_key(&words[..words.len() - 1].join(" "))));
            assert_eq!(fields.len() == 2, words.len() == declared.len());
            let values: (f64, f64) =
                (fields[0].parse().unwrap(), fields.get(2).map_or(0.0, |value| value.parse().unwrap()));
            assert!(values.0 <= 0.0 && values.0.is_finite() && values.1.is_finite());
            entries.insert(fields[1].to_owned(), values);
            found[words.len() - 1] += 1;
            previous = key;
        }
        assert_eq!(found, declared);
        Arpa { entries, order: declared.len() }
    }

    fn log_probability(&self, words: &[&str]) -> f64 {
        self.entries.get(&words.join(" ")).map(|entry| entry.0).unwrap_or_else(|| {
            self.entries.get(&words[..words.len() - 1].join(" ")).map_or(0.0, |entry| entry.1)
                + self.log_probability(&words[1..])
        })
    }

    pub fn perplexity(&self, tokens: &str) -> f64 {
        let mut total = 0.0;
        let mut count = 0.0;
        for line in tokens.lines() {
            let known = line.split(' ').map(|word| if self.entries.contains_key(word) { word } else { "<unk>" });
            let words: Vec<&str> = ["<s>"].into_iter().chain(known).chain(["</s>"]).collect();
            for end in 1..words.len() {
                total += self.log_probability(&words[(end + 1).saturating_sub(self.order)..=end]);
                count += 1.0;
            }
        }
        10f64.powf(-total / count)
    }

    /// Sums the whole vocabulary after some contexts of each length.
    #[track_caller]
    pub fn assert_normalised(&self) {
        let mut grams: Vec<Vec<&str>> = self.entries.keys().map(|gram| gram.split(' ').collect()).collect();
        grams.sort();
        let vocabulary: Vec<&str> =
            grams.iter().filter(|gram| gram.len() == 1 && gram[0] != "<s>").map(|gram| gram[0]).collect();
        let contexts = grams.iter().filter(|gram| gram.len() < self.order).step_by(1 + grams.len() / 60);
        for context in contexts.chain([&Vec::new()]) {
            let total: f64 =
                vocabulary.iter().map(|word| 10f64.powf(self.log_probability(&[context, &[*word][..]].concat()))).sum();
            assert!((total - 1.0).abs() < 1e-4, "{context:?} sums to {total}");
        }
    }
}
