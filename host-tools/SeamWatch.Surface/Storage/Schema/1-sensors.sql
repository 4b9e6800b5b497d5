-- How each channel's sensor suited a tremor. A channel whose sensor is unknown has no row.
CREATE TABLE event_bands (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    low_hz REAL,                    -- the flat band; no upper edge for a seismometer, and neither if it has none
    high_hz REAL,
    out_of_band INTEGER NOT NULL,
    outside_share REAL,             -- of the ground's energy; these two are NULL without a usable waveform
    energy_factor REAL,             -- already in the event's energy_j; the detections stay as they were sent
    PRIMARY KEY (event, station, channel)
) STRICT, WITHOUT ROWID;

-- One tremor at one surface station. Values are in SI units, and NULL without a gain.
CREATE TABLE shakings (
    event INTEGER NOT NULL REFERENCES events ON DELETE CASCADE,
    station TEXT NOT NULL,
    x_m REAL NOT NULL,              -- where the station stood
    y_m REAL NOT NULL,
    z_m REAL NOT NULL,
    velocity_m_per_s REAL,          -- the peaks of the horizontal vector
    acceleration_m_per_s2 REAL,
    duration_s REAL,                -- from 5% to 95% of the horizontal energy
    damage_class TEXT,
    doubts INTEGER NOT NULL,        -- the bits of ShakingDoubts
    basis TEXT NOT NULL,            -- a digest of what it was worked out from, so that it is not done twice
    PRIMARY KEY (event, station)
) STRICT, WITHOUT ROWID;

-- Each channel's time-domain figure, as number 0, and its resonances from 1.
CREATE TABLE vibrations (
    event INTEGER NOT NULL,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    number INTEGER NOT NULL,
    onset INTEGER,
    f0_hz REAL,
    alpha_per_s REAL,
    amplitude_m_per_s REAL,
    error REAL,
    peak_m_per_s REAL NOT NULL,
    doubts INTEGER NOT NULL,        -- the bits of VibrationDoubts
    PRIMARY KEY (event, station, channel, number),
    FOREIGN KEY (event, station) REFERENCES shakings ON DELETE CASCADE
) STRICT, WITHOUT ROWID;
