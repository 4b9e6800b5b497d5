-- Each longwall's emission, for every period in which any of its geophones sent a sum. The plain columns are smoothed
-- from both sides and change as later periods come. The live ones use nothing after the period's end.
CREATE TABLE emissions (
    longwall TEXT NOT NULL,
    start_time INTEGER NOT NULL,
    end_time INTEGER NOT NULL,
    channels TEXT NOT NULL,         -- JSON: each channel's total, less the pulses of tremors, machines and interference
    measures_gamma INTEGER NOT NULL,
    pulses INTEGER NOT NULL,        -- on the most active channel
    energy_j REAL,
    energy_low_j REAL,              -- intervals are of 90%
    energy_high_j REAL,
    gamma_per_m REAL NOT NULL,
    gamma_low_per_m REAL NOT NULL,
    gamma_high_per_m REAL NOT NULL,
    doubts INTEGER NOT NULL,        -- the bits of EmissionDoubts
    geophones INTEGER NOT NULL,
    suspect TEXT,                   -- the station that disagrees with the rest
    live_energy_j REAL,
    live_energy_low_j REAL,
    live_energy_high_j REAL,
    live_gamma_per_m REAL NOT NULL,
    live_gamma_low_per_m REAL NOT NULL,
    live_gamma_high_per_m REAL NOT NULL,
    live_doubts INTEGER NOT NULL,
    live_geophones INTEGER NOT NULL,
    live_suspect TEXT,
    PRIMARY KEY (longwall, start_time)
) STRICT;
CREATE INDEX emissions_by_end ON emissions (end_time);

-- The site's hazard, for every period from the first data to the one that is open.
CREATE TABLE hazard (
    start_time INTEGER PRIMARY KEY,
    end_time INTEGER NOT NULL,
    tremor_energy_j REAL NOT NULL,
    tremors INTEGER NOT NULL,
    late_energy_j REAL NOT NULL,    -- of the tremors in the period's last quarter
    late_tremors INTEGER NOT NULL,
    coverage REAL NOT NULL,         -- the share of the period that was listened to
    input_doubts INTEGER NOT NULL,
    emission_j REAL NOT NULL,
    pulses INTEGER NOT NULL,
    probability REAL NOT NULL,      -- Z, from earlier periods only
    exceeded INTEGER,
    activity_deviation_percent REAL,
    energy_deviation_percent REAL,
    class TEXT,
    alarms INTEGER NOT NULL,        -- the bits of AlarmKinds
    doubts INTEGER NOT NULL         -- the bits of HazardDoubts
) STRICT;

-- What the forecaster had learnt when a period began, so that new data is not worked out from the first day.
CREATE TABLE hazard_checkpoints (
    start_time INTEGER PRIMARY KEY,
    state BLOB NOT NULL
) STRICT;

-- An alarm is never deleted. One that later data or other settings no longer bear out is withdrawn.
CREATE TABLE alarms (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    kind TEXT NOT NULL,             -- probability, energy or class
    start_time INTEGER NOT NULL,    -- of the first period that it stands in
    end_time INTEGER,               -- of the last; NULL while it stands
    cause TEXT NOT NULL,
    withdrawn INTEGER NOT NULL DEFAULT 0,
    acknowledged_at INTEGER,
    acknowledged_by TEXT,
    note TEXT,
    UNIQUE (kind, start_time)
) STRICT;
CREATE INDEX alarms_by_end ON alarms (end_time);

-- The settings that a stage last ran with, so that it notices a change in the site file.
CREATE TABLE stage_settings (
    stage TEXT PRIMARY KEY,
    settings TEXT NOT NULL
) STRICT;

-- The ends of a catalogue and the latest tremor are looked up on every update.
CREATE INDEX imported_events_by_time ON events (time) WHERE imported_id IS NOT NULL;
CREATE INDEX tremors_by_time ON events (time) WHERE kind = 'tremor';
