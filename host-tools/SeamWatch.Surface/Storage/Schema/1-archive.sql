-- In every table a time is 100 ns ticks since 1970 UTC, and NULL is unknown.

-- Each version of site.json that the archive has been run with. The last is in force.
CREATE TABLE sites (
    id INTEGER PRIMARY KEY,
    stored_at INTEGER NOT NULL,
    json TEXT NOT NULL
) STRICT;

-- Stretches of time whose data has changed, and whose events, periods and hazard are still to be worked out again.
CREATE TABLE pending (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    from_time INTEGER NOT NULL,
    to_time INTEGER NOT NULL,
    marked_at INTEGER NOT NULL DEFAULT (unixepoch() * 10000000)  -- by the host's clock; an old one shows a stalled processor
) STRICT;

-- Where x = 0, y = 0 was taken to lie when a catalogue came by latitude and longitude. At most one row.
CREATE TABLE catalogue_origin (
    latitude REAL NOT NULL,
    longitude REAL NOT NULL
) STRICT;
