DELETE FROM _sentence WHERE id > (SELECT last_sentence FROM _commit WHERE id = ?1);
DELETE FROM _word WHERE id > (SELECT last_word FROM _commit WHERE id = ?1);
DELETE FROM _lexeme WHERE id > (SELECT last_lexeme FROM _commit WHERE id = ?1);
DELETE FROM _evaluation WHERE id > (SELECT last_evaluation FROM _commit WHERE id = ?1);
DELETE FROM _undo WHERE commit_id > ?1;
DELETE FROM _commit WHERE id > ?1;
