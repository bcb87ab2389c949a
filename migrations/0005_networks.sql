-- The weights of a network or the n-grams of a converted model: one array of 32-bit numbers,
-- little-endian, in parts.
CREATE TABLE _array (
    object_id INTEGER NOT NULL REFERENCES _object ON DELETE CASCADE,
    part      INTEGER NOT NULL,
    numbers   BLOB NOT NULL,
    PRIMARY KEY (object_id, part)
);

-- Earlier formats counted the draws of a sentence as independent, so what they measured with a model
-- of such a corpus is stale.
WITH RECURSIVE corrected (id) AS (
    SELECT id FROM _corpus WHERE content = 'sentences' AND unit > 1
    UNION
    SELECT i.object_id FROM corrected JOIN _input i ON i.input_id = corrected.id WHERE i.link = 'live'
)
UPDATE _evaluation SET model_fingerprint = 0
WHERE model IN (SELECT name FROM _object WHERE kind = 'lm' AND id IN corrected);
