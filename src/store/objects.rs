//! Named objects, their recipes, and what each was made from.

use rusqlite::{Row, params};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Db, Json, Recipe, RunId, json, sql_name, sql_number};
use crate::digest::Digest;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ObjectId(pub(super) i64);
sql_number!(ObjectId);

/// The kinds of named object. Each has its own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// Text, generated sentences, or a table of counts.
    Corpus,
    /// A vocabulary.
    Vocab,
    /// A PLSA model of case frames.
    Plsa,
    /// A model of which words are used alike.
    Neighbours,
    /// A model of where fillers occur, and which.
    Fillers,
    /// A model of where people cut text into words.
    Units,
    /// A language model.
    Lm,
    /// The results of an experiment.
    Experiment,
    /// A recogniser's output aligned with its reference, as `score --keep` stores it.
    Alignment,
    /// A model of one recogniser's mistakes, which corrects its transcripts.
    Corrector,
    /// The edits that `correct --keep` has logged.
    Corrections,
    /// A list of the user's own words.
    Terms,
    /// A table of the words that a task spells otherwise than its background.
    Spellings,
    /// What a model gives each sentence of a corpus.
    Scores,
}
sql_name!(Kind);

impl std::fmt::Display for Kind {
    /// Writes the command that manages the kind.
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(serde_json::json!(self).as_str().unwrap_or_default())
    }
}

/// What a change to an input means for the object made from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Link {
    /// The object is out of date until `update`.
    Read,
    /// The object stays as it was trained until `update --retrain`.
    Learned,
    /// The object is worked out from the input whenever it is used.
    Live,
}
sql_name!(Link);

#[derive(Clone, Debug)]
pub struct Object {
    pub id: ObjectId,
    pub kind: Kind,
    pub name: String,
    pub recipe: Recipe,
    /// Depends on content alone, so undoing a change restores it.
    pub fingerprint: Digest,
    /// The object that this one was made as a part of.
    pub owner: Option<ObjectId>,
    pub run: RunId,
}

impl Object {
    /// A corpus that was made, and is empty, cannot be told from one that was not.
    pub fn is_made(&self) -> bool {
        self.fingerprint != Digest::UNMADE
    }
}

impl std::fmt::Display for Object {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {}", self.kind, self.name)
    }
}

/// One input of an object.
pub struct Input {
    pub object: Object,
    pub link: Link,
    /// Whether its content differs from when it was used.
    pub changed: bool,
}

const COLUMNS: &str = "o.id, o.kind, o.name, o.command, o.arguments, o.fingerprint, o.owner_id, o.run_id";

fn object(row: &Row<'_>) -> rusqlite::Result<Object> {
    Ok(Object {
        id: row.get(0)?,
        kind: row.get(1)?,
        name: row.get(2)?,
        recipe: Recipe { command: row.get(3)?, arguments: json(row, 4)? },
        fingerprint: row.get(5)?,
        owner: row.get(6)?,
        run: row.get(7)?,
    })
}

impl Db {
    pub fn find_object(&self, kind: Kind, name: &str) -> Result<Option<Object>> {
        self.optional(&format!("SELECT {COLUMNS} FROM _object o WHERE kind = ? AND name = ?"), (kind, name), object)
    }

    pub fn object(&self, id: ObjectId) -> Result<Object> {
        self.one(&format!("SELECT {COLUMNS} FROM _object o WHERE id = ?"), [id], object)
    }

    /// Every object, oldest first.
    pub fn objects(&self) -> Result<Vec<Object>> {
        self.all(&format!("SELECT {COLUMNS} FROM _object o ORDER BY id"), [], object)
    }

    pub fn inputs(&self, id: ObjectId) -> Result<Vec<Input>> {
        let sql = format!(
            "SELECT {COLUMNS}, i.link, i.fingerprint <> o.fingerprint OR coalesce(i.arrangement <> o.arrangement, 0)
             FROM _input i JOIN _object o ON o.id = i.input_id
             WHERE i.object_id = ? ORDER BY o.kind, o.name, i.link"
        );
        self.all(&sql, [id], |row| Ok(Input { object: object(row)?, link: row.get(8)?, changed: row.get(9)? }))
    }

    /// The objects made from this one, directly or not.
    pub fn dependants(&self, id: ObjectId) -> Result<Vec<Object>> {
        let sql = format!(
            "WITH RECURSIVE user (id) AS (
                 SELECT object_id FROM _input WHERE input_id = ?
                 UNION SELECT i.object_id FROM user JOIN _input i ON i.input_id = user.id)
             SELECT {COLUMNS} FROM _object o WHERE o.id IN user ORDER BY o.id"
        );
        self.all(&sql, [id], object)
    }

    /// Whether `update` would change this object or one that it is built on.
    pub fn is_outdated(&self, id: ObjectId) -> Result<bool> {
        self.one("SELECT ? IN _outdated", [id], |row| row.get(0))
    }

    /// Creates an object, or gives an existing one a new recipe.
    pub fn save_recipe(&self, kind: Kind, name: &str, recipe: &Recipe, run: RunId) -> Result<ObjectId> {
        self.one(
            "INSERT INTO _object (kind, name, command, arguments, run_id) VALUES (?, ?, ?, ?, ?)
             ON CONFLICT DO UPDATE SET command = excluded.command, arguments = excluded.arguments, run_id = excluded.run_id
             RETURNING id",
            params![kind, name, recipe.command, Json(&recipe.arguments), run],
            |row| row.get(0),
        )
    }

    /// Records the inputs as they are now, in place of any earlier ones.
    pub fn save_inputs(&self, id: ObjectId, inputs: &[(&Object, Link)]) -> Result<()> {
        self.execute("DELETE FROM _input WHERE object_id = ?", [id])?;
        for (input, link) in inputs {
            let sql = "INSERT OR IGNORE INTO _input VALUES (?, ?, ?, ?, NULL)";
            self.execute(sql, (id, input.id, link, input.fingerprint))?;
        }
        Ok(())
    }

    /// Makes an object stale also when its source's sentences get other ids, places or documents.
    pub fn follow_arrangement(&self, id: ObjectId, source: ObjectId) -> Result<()> {
        let sql = "UPDATE _input SET arrangement = (SELECT arrangement FROM _object WHERE id = ?2)
                   WHERE object_id = ?1 AND input_id = ?2";
        self.execute(sql, (id, source)).map(drop)
    }

    /// Makes one follower of an arrangement stale, over a change that the others can ignore.
    pub fn lose_arrangement(&self, id: ObjectId) -> Result<()> {
        let sql = "UPDATE _input SET arrangement = ~(SELECT arrangement FROM _object WHERE id = input_id)
                   WHERE object_id = ? AND arrangement IS NOT NULL";
        self.execute(sql, [id]).map(drop)
    }

    pub fn change_arrangement(&self, id: ObjectId, change: Digest) -> Result<()> {
        if change == Digest::EMPTY {
            return Ok(());
        }
        let mut arrangement: Digest =
            self.one("SELECT arrangement FROM _object WHERE id = ?", [id], |row| row.get(0))?;
        arrangement += change;
        self.execute("UPDATE _object SET arrangement = ? WHERE id = ?", (arrangement, id)).map(drop)
    }

    /// Whatever else the object's kind keeps, as the type that its operation saved.
    pub fn details<T: DeserializeOwned>(&self, id: ObjectId) -> Result<T> {
        self.one("SELECT details FROM _object WHERE id = ?", [id], |row| json(row, 0))
    }

    /// Covers the details as they were saved, so that a field that a later release adds changes nothing.
    pub fn details_digest(&self, id: ObjectId) -> Result<Digest> {
        Ok(Digest::of_json(&self.details(id)?))
    }

    pub fn save_details(&self, id: ObjectId, details: &impl Serialize) -> Result<()> {
        self.execute("UPDATE _object SET details = ?2 WHERE id = ?1 AND details <> ?2", (id, Json(details))).map(drop)
    }

    /// Returns whether the fingerprint changed.
    pub fn save_fingerprint(&self, id: ObjectId, fingerprint: Digest) -> Result<bool> {
        Ok(self
            .execute("UPDATE _object SET fingerprint = ?2 WHERE id = ?1 AND fingerprint <> ?2", (id, fingerprint))?
            > 0)
    }

    pub fn save_owner(&self, id: ObjectId, owner: ObjectId) -> Result<()> {
        self.execute("UPDATE _object SET owner_id = ?2 WHERE id = ?1 AND owner_id IS NOT ?2", (id, owner)).map(drop)
    }

    /// Deletes all that an object holds, and keeps its name and its place among the others.
    pub fn clear_object(&self, id: ObjectId) -> Result<()> {
        self.empty_corpus(id)?;
        self.execute_script(include_str!("clear_object.sql"), id)
    }

    /// Deletes objects on which no others depend.
    pub fn delete_objects(&self, ids: &[ObjectId]) -> Result<()> {
        for &id in ids.iter() {
            self.save_inputs(id, &[])?;
        }
        for &id in ids {
            self.clear_object(id)?;
            self.delete_model_rows(id)?;
            self.execute("DELETE FROM _object WHERE id = ?", [id])?;
        }
        Ok(())
    }
}
