INSERT INTO _commit
SELECT NULL, ?, (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = '_sentence'), (SELECT max(id) FROM _word),
       (SELECT coalesce(max(id), 0) FROM _lexeme), (SELECT coalesce(max(id), 0) FROM _evaluation)
