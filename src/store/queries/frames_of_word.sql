-- The case frames of corpus ?4 in which ?3 is the noun or the verb.
SELECT noun, case_marker, verb, count FROM case_frames WHERE corpus = ?4 AND noun = ?3
UNION ALL
SELECT noun, case_marker, verb, count FROM case_frames WHERE corpus = ?4 AND verb = ?3 AND noun <> ?3
ORDER BY 4 DESC, 1, 2, 3
LIMIT ?1 OFFSET ?2
