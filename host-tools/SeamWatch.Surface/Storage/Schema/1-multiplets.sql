-- A group of events with like waveforms. An id is never used twice.
CREATE TABLE multiplets (
    id INTEGER PRIMARY KEY AUTOINCREMENT
) STRICT;

CREATE TABLE multiplet_members (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    multiplet INTEGER NOT NULL REFERENCES multiplets
) STRICT;
CREATE INDEX multiplet_members_by_multiplet ON multiplet_members (multiplet);
