-- An event keeps its id when it is worked out again, and an id is never used twice.
CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL,          -- the origin time, or the first onset if unlocated
    kind TEXT NOT NULL,             -- tremor, ae, machinery or electrical
    stations INTEGER,               -- how many heard it
    x_m REAL,
    y_m REAL,
    z_m REAL,
    rms_s REAL,
    error_m REAL,                   -- the longest half-axis of the 90% ellipsoid
    error_horizontal_m REAL,        -- the ellipsoid's reach in plan, and in depth
    error_vertical_m REAL,
    error_middle_m REAL,            -- its other half-axes
    error_minor_m REAL,
    error_azimuth_deg REAL,         -- of the longest: clockwise from north, and down from the horizontal
    error_plunge_deg REAL,
    energy_j REAL,
    magnitude REAL,
    moment_n_m REAL,
    corner_hz REAL,
    flag TEXT NOT NULL DEFAULT '',  -- every reason for doubt, joined by '+'
    imported_id TEXT UNIQUE         -- set on an event from a catalogue, which processing leaves alone
) STRICT;
CREATE INDEX events_by_time ON events (time);

-- Which event a detection is part of. Once processed, it is part of exactly one.
CREATE TABLE event_detections (
    detection INTEGER PRIMARY KEY REFERENCES detections,
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE
) STRICT;
CREATE INDEX event_detections_by_event ON event_detections (event);

-- The arrivals of an event, one for each station and phase.
CREATE TABLE picks (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    phase TEXT NOT NULL,            -- p or s
    time INTEGER NOT NULL,
    time_error_s REAL NOT NULL,
    residual_s REAL,
    used INTEGER NOT NULL DEFAULT 0,      -- it counts in the location
    picker TEXT NOT NULL DEFAULT 'node',  -- node, host (from the waveform) or person
    automatic_time INTEGER,               -- where the pick was before a person moved it
    PRIMARY KEY (event, station, phase)
) STRICT, WITHOUT ROWID;

-- What people have changed. These are records, like the detections: processing applies them and never alters them.
CREATE TABLE pick_edits (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    station TEXT NOT NULL,
    phase TEXT NOT NULL,
    time INTEGER,                   -- NULL rejects the pick
    PRIMARY KEY (event, station, phase)
) STRICT;

CREATE TABLE kind_edits (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    kind TEXT NOT NULL
) STRICT;

-- What an edited event would be without its edits.
CREATE TABLE automatic_events (
    event INTEGER PRIMARY KEY REFERENCES events ON DELETE CASCADE,
    time INTEGER NOT NULL,
    kind TEXT NOT NULL,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    rms_s REAL,
    error_m REAL,
    energy_j REAL,
    flag TEXT NOT NULL
) STRICT;
