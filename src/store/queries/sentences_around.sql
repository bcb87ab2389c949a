-- Sentence ?1 among its neighbours in its file. In a dialogue those are other documents.
WITH here AS (
    SELECT d.file_id, d.number, s.position FROM _sentence s JOIN _document d ON d.id = s.document_id WHERE s.id = ?1
), near AS (
    SELECT d.number, s.position, s.id, d.metadata ->> 'speaker' AS speaker, s.text,
           (d.number, s.position) < (h.number, h.position) AS is_before
    FROM here h CROSS JOIN _document d ON d.file_id = h.file_id AND d.number BETWEEN h.number - 2 AND h.number + 2
    CROSS JOIN _sentence s ON s.document_id = d.id
    WHERE d.number <> h.number OR s.position BETWEEN h.position - 2 AND h.position + 2
)
SELECT id AS sentence_id, speaker, text FROM (
    SELECT * FROM (SELECT * FROM near WHERE is_before ORDER BY number DESC, position DESC LIMIT 2)
    UNION ALL SELECT * FROM (SELECT * FROM near WHERE NOT is_before ORDER BY number, position LIMIT 3)
) ORDER BY number, position
