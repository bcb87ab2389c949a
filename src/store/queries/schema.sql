SELECT v.name AS view, c.name AS "column"
FROM sqlite_schema v CROSS JOIN pragma_table_info(v.name) c
WHERE v.type = 'view' AND v.name NOT GLOB '_*' ORDER BY v.name, c.cid
