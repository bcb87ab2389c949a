DELETE FROM _corpus WHERE id = ?;
DELETE FROM _vocabulary_word WHERE vocabulary_id = ?;
DELETE FROM _plsa_term WHERE model_id = ?;
DELETE FROM _plsa_case WHERE model_id = ?;
DELETE FROM _neighbour_term WHERE model_id = ?;
DELETE FROM _listed WHERE model_id = ?;
DELETE FROM _parameter WHERE object_id = ?;
DELETE FROM _step WHERE experiment_id = ?;
UPDATE _object SET details = '{}', fingerprint = 0, arrangement = 0 WHERE id = ?;
