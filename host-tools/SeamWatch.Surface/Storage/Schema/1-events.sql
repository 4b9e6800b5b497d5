CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    time INTEGER NOT NULL,          -- the origin time, or the first onset if unlocated
    kind TEXT NOT NULL,             -- tremor, ae, machinery or electrical
    stations INTEGER,
    x_m REAL,
    y_m REAL,
    z_m REAL,
    rms_s REAL,
    error_m REAL,
    energy_j REAL,
    magnitude REAL,
    flag TEXT NOT NULL DEFAULT '',  -- every reason for doubt, joined by '+'
    imported_id TEXT UNIQUE         -- set on an event from a catalogue, which processing leaves alone
) STRICT;
CREATE INDEX events_by_time ON events (time);

-- Which event a detection is part of. It is part of one at most.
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
    PRIMARY KEY (event, station, phase)
) STRICT;
