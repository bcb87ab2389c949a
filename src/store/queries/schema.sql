SELECT v.name AS view, (SELECT group_concat(name, ', ') FROM pragma_table_info(v.name)) AS columns
FROM sqlite_schema v WHERE v.type = 'view' AND v.name NOT GLOB '_*'
