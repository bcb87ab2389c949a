-- Newest first, with the arguments spaced so that a page can wrap them.
SELECT id, replace(substr(started_at, 1, 19), 'T', ' ') AS started_utc, command, replace(arguments, ',', ', ') AS arguments,
       status, seconds, rows_changed, coalesce(error, note) AS note
FROM runs ORDER BY id DESC LIMIT ?1 OFFSET ?2
