-- The last status of each board that has answered to an id. Two rows that are heard together are two nodes with one id.
CREATE TABLE nodes (
    node INTEGER NOT NULL,
    serial INTEGER NOT NULL,
    bus TEXT NOT NULL,
    first_heard INTEGER NOT NULL,   -- both by the collector's clock
    last_heard INTEGER NOT NULL,
    status BLOB NOT NULL,           -- the message as it came (docs/protocol.md)
    PRIMARY KEY (node, serial)
) STRICT;

-- Each value that a node has reported for a setting: all of them when it starts, and each change.
CREATE TABLE node_settings (
    node INTEGER NOT NULL,
    stream INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    time INTEGER NOT NULL,          -- from when it is in force
    time_quality TEXT NOT NULL,
    name TEXT NOT NULL,
    value INTEGER NOT NULL,
    UNIQUE (node, stream, sequence)
) STRICT;

CREATE TABLE calibrations (
    node INTEGER NOT NULL,
    stream INTEGER NOT NULL,
    sequence INTEGER NOT NULL,
    time INTEGER NOT NULL,
    input INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    natural_hz REAL,
    damping REAL,
    sensitivity_v_per_m_per_s REAL,
    resistance_ohm REAL,
    noise_counts INTEGER NOT NULL,
    offset_counts INTEGER NOT NULL,
    hum_counts INTEGER NOT NULL,
    hum_hz INTEGER,
    misfit REAL NOT NULL,           -- as a share of the swing
    change REAL NOT NULL,           -- the largest relative change since the run before
    UNIQUE (node, stream, sequence)
) STRICT;

-- The gains that site files have given each input. A dated row, from gain_changes, outranks the others.
CREATE TABLE gains (
    node INTEGER NOT NULL,
    input INTEGER NOT NULL,
    dated INTEGER NOT NULL,
    from_time INTEGER NOT NULL,
    logged_at INTEGER NOT NULL,
    counts_per_m_per_s REAL,
    amplifier_gain INTEGER,         -- the node's, when this came into use; a later change scales the counts
    PRIMARY KEY (node, input, dated, from_time)
) STRICT;

-- Trouble that a collector has noticed. Node 0 is the bus itself.
CREATE TABLE node_alerts (
    id INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    node INTEGER NOT NULL,
    kind TEXT NOT NULL,             -- duplicate, babbling, foreign, unlisted, shedding or overloaded
    text TEXT NOT NULL
) STRICT;
CREATE INDEX node_alerts_by_time ON node_alerts (time);
