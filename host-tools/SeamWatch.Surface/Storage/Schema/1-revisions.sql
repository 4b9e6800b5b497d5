-- The last change to each event, deletion included, numbered in the order of the changes. Whoever keeps a copy of the
-- events needs only the last number that they have seen.
CREATE TABLE event_revisions (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    event INTEGER NOT NULL UNIQUE
) STRICT;

CREATE TRIGGER event_added AFTER INSERT ON events BEGIN
    INSERT INTO event_revisions (event) VALUES (new.id);
END;

-- Processing rewrites the recent events over and over, mostly with the values that they have already.
CREATE TRIGGER event_changed AFTER UPDATE ON events
WHEN (old.time, old.kind, old.stations, old.x_m, old.y_m, old.z_m, old.error_m, old.energy_j, old.magnitude, old.flag)
    IS NOT (new.time, new.kind, new.stations, new.x_m, new.y_m, new.z_m, new.error_m, new.energy_j, new.magnitude, new.flag)
BEGIN
    DELETE FROM event_revisions WHERE event = new.id;
    INSERT INTO event_revisions (event) VALUES (new.id);
END;

CREATE TRIGGER event_deleted AFTER DELETE ON events BEGIN
    DELETE FROM event_revisions WHERE event = old.id;
    INSERT INTO event_revisions (event) VALUES (old.id);
END;

-- The last revision that each MQTT broker has acknowledged.
CREATE TABLE published_revisions (
    broker TEXT PRIMARY KEY,
    revision INTEGER NOT NULL
) STRICT;
