-- A group of events that links join. An id is never used twice, and its row outlives its members.
CREATE TABLE multiplets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    merged_into INTEGER REFERENCES multiplets,  -- the older multiplet that took its members
    unsettled INTEGER NOT NULL DEFAULT 0        -- it has lost a link, and may have fallen apart
) STRICT;
CREATE INDEX multiplets_unsettled ON multiplets (id) WHERE unsettled;

CREATE TABLE multiplet_members (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    multiplet INTEGER NOT NULL REFERENCES multiplets
) STRICT;
CREATE INDEX multiplet_members_by_multiplet ON multiplet_members (multiplet);

-- Two events whose waveforms are alike. Only as many links are kept as hold a multiplet together.
CREATE TABLE multiplet_links (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    other INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    PRIMARY KEY (event, other)
) STRICT, WITHOUT ROWID;
CREATE INDEX multiplet_links_by_other ON multiplet_links (other);

CREATE TRIGGER multiplet_link_lost AFTER DELETE ON multiplet_links BEGIN
    UPDATE multiplets SET unsettled = 1
    WHERE id IN (SELECT multiplet FROM multiplet_members WHERE event IN (old.event, old.other));
END;

-- Each event whose waveforms have been looked at.
CREATE TABLE multiplet_screenings (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    inputs TEXT NOT NULL,           -- its place, onsets and waveforms at the time; if they change, it is looked at again
    reason TEXT NOT NULL,           -- why it cannot be compared; empty if it can
    searched INTEGER NOT NULL       -- its links have been looked for
) STRICT;
CREATE INDEX multiplet_screenings_unsearched ON multiplet_screenings (event) WHERE NOT searched;

-- What nominates events for comparison without their waveforms being read.
CREATE TABLE multiplet_spectra (
    channel TEXT NOT NULL,          -- station.channel
    time INTEGER NOT NULL,          -- the event's
    event INTEGER NOT NULL REFERENCES multiplet_screenings ON DELETE CASCADE,
    spectrum BLOB NOT NULL,         -- 128 amplitudes of unit length, 16 an octave up to Nyquist, as bytes of 1/255
    PRIMARY KEY (channel, time, event)
) STRICT, WITHOUT ROWID;
CREATE INDEX multiplet_spectra_by_event ON multiplet_spectra (event);
