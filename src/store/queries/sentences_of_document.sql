SELECT s.position, s.id AS sentence_id, s.text
FROM (SELECT document_id FROM _place WHERE corpus = ?3 AND document = ?4 LIMIT 1) p
CROSS JOIN _sentence s ON s.document_id = p.document_id ORDER BY s.position LIMIT ?1 OFFSET ?2
