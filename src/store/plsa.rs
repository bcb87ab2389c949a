//! PLSA parameters.

use rusqlite::params;

use super::faults::damaged;
use super::{Db, Json, ObjectId, json};
use crate::augment::plsa::{CaseModel, Plsa, Role, Term};
use crate::error::Result;
use crate::japanese::Case;

impl Db {
    pub fn save_case_model(&self, id: ObjectId, case: Case, model: &CaseModel, likelihoods: &[f64]) -> Result<()> {
        self.execute(
            "INSERT INTO _plsa_case VALUES (?, ?, ?, ?)",
            (id, case as u8, Json(&model.topics), Json(likelihoods)),
        )?;
        for (role, terms) in Role::BOTH.iter().zip(&model.terms) {
            for term in terms {
                self.execute(
                    "INSERT INTO _plsa_term VALUES (?, ?, ?, ?, ?, ?, ?)",
                    params![id, case as u8, role.name(), term.word, term.offered, term.subclass, Json(&term.topics)],
                )?;
            }
        }
        Ok(())
    }

    /// Loads the wanted cases of a model.
    pub fn plsa(&self, id: ObjectId, cases: &[Case]) -> Result<Plsa> {
        let mut plsa = Plsa::default();
        for &case in cases {
            let sql = "SELECT topics FROM _plsa_case WHERE model_id = ? AND case_id = ?";
            let Some(topics) = self.optional(sql, (id, case as u8), |row| json::<Vec<f64>>(row, 0))? else { continue };
            let terms = [self.terms(id, case, Role::Noun)?, self.terms(id, case, Role::Verb)?];
            if terms
                .iter()
                .flatten()
                .flat_map(|term| &term.topics)
                .any(|&(topic, _)| usize::from(topic) >= topics.len())
            {
                return Err(damaged("a PLSA word has a topic that its model lacks"));
            }
            plsa.cases.insert(case, CaseModel { topics, terms });
        }
        Ok(plsa)
    }

    fn terms(&self, id: ObjectId, case: Case, role: Role) -> Result<Vec<Term>> {
        self.all(
            "SELECT word, topics, offered, subclass FROM _plsa_term WHERE model_id = ? AND case_id = ? AND role = ? ORDER BY word",
            (id, case as u8, role.name()),
            |row| Ok(Term { word: row.get(0)?, topics: json(row, 1)?, offered: row.get(2)?, subclass: row.get(3)? }),
        )
    }
}
