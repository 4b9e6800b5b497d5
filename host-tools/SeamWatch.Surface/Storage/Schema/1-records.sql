-- What the nodes send. Physical values use the gain in force at the time of the data, and are NULL without one.

-- One pulse on one channel.
CREATE TABLE detections (
    id INTEGER PRIMARY KEY,
    node INTEGER NOT NULL,
    stream INTEGER NOT NULL,        -- a replaced node starts a new stream of sequence numbers
    sequence INTEGER NOT NULL,
    input INTEGER NOT NULL,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    time INTEGER NOT NULL,          -- the P onset
    time_quality TEXT NOT NULL,     -- unsynchronised, coarse, holdover or locked
    time_error_s REAL NOT NULL,     -- one standard deviation, of pick and clock together
    duration_s REAL NOT NULL,
    snr REAL NOT NULL,
    polarity INTEGER NOT NULL,      -- of the first motion: 1, -1, or 0 if unclear
    frequency_hz REAL,
    counts_per_m_per_s REAL,
    peak_m_per_s REAL,
    energy_m2_per_s REAL,           -- the integral of velocity squared, less the noise's share
    clipped INTEGER NOT NULL,
    cut_short INTEGER NOT NULL,     -- ended by a gap or by the longest-event limit, not by dying away
    peak_counts REAL,               -- these two need no gain
    energy_counts2_s REAL,
    UNIQUE (node, stream, sequence)
) STRICT;
CREATE INDEX detections_by_time ON detections (time);

-- One channel's total over one of the node's periods: the energies of all pulses that began in it, sent or shed.
CREATE TABLE sums (
    node INTEGER NOT NULL,
    stream INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    input INTEGER NOT NULL,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    start_time INTEGER NOT NULL,
    end_time INTEGER NOT NULL,      -- not included
    time_quality TEXT NOT NULL,
    live_s REAL NOT NULL,           -- how long the channel was listening: gaps and calibration are left out
    pulses INTEGER NOT NULL,
    counts_per_m_per_s REAL,
    energy_m2_per_s REAL,
    noise_m_per_s REAL,             -- RMS between pulses; 0 on a stuck channel
    clipped INTEGER NOT NULL,
    noise_counts REAL,              -- these two need no gain
    energy_counts2_s REAL,
    UNIQUE (node, stream, sequence, input)
) STRICT;
CREATE INDEX sums_by_time ON sums (start_time);

-- A stretch of one channel around a detection. Find it by station and time: detections may share one.
CREATE TABLE waveforms (
    id INTEGER PRIMARY KEY,
    station TEXT NOT NULL,
    channel TEXT NOT NULL,
    start_time INTEGER NOT NULL,
    end_time INTEGER NOT NULL,      -- of the last sample
    sample_rate_hz REAL NOT NULL,
    counts_per_m_per_s REAL,
    samples BLOB NOT NULL,          -- counts, as little-endian 32-bit integers
    UNIQUE (station, start_time, channel)
) STRICT;
CREATE INDEX waveforms_by_time ON waveforms (end_time);
