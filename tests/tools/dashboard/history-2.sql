-- A history file of version 2, as a dashboard wrote it.
PRAGMA application_id = 1279607108;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE dashboard (client_id TEXT NOT NULL);
INSERT INTO "dashboard" VALUES('leadline-96d310a62a1e8b');
CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    node INTEGER NOT NULL,
    time_s INTEGER NOT NULL,
    dated INTEGER NOT NULL,
    identity TEXT NOT NULL,
    fields TEXT NOT NULL
);
INSERT INTO "events" VALUES(1,1,1780012800,1,'[1, 500, "relay", "soc-low", "load", 0, null]','{"version": 1, "kind": "relay", "reason": "soc-low", "relay": "load", "connected": 0, "time_s": 1780012800, "boot": 1, "uptime_s": 500}');
CREATE TABLE nodes (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    listed INTEGER NOT NULL,
    online INTEGER NOT NULL,
    state TEXT NOT NULL,
    arrived_s REAL,
    time_s INTEGER
, asleep_since_s REAL, asleep_interval_s REAL);
INSERT INTO "nodes" VALUES(1,'shed',1,1,'{"version": 1, "time_s": 1780016400, "boot": 1, "uptime_s": 500, "interval_s": 1800, "voltage_v": 12.5, "current_a": -4.0, "soc_pct": 75.0, "alarms": "", "soc_low_pct": 71.0, "soc_high_pct": 79.0, "label_ah": 100, "battery": "agm", "charge_connected": 1, "charge_reason": "start", "load_connected": 1, "load_reason": "start", "charge_off_pct": 100, "charge_on_pct": 70, "load_off_pct": 20, "load_on_pct": 40, "sleeping": 1, "midpoint_v": 6.2, "charged_wh": 900.0, "discharged_wh": 850.0}',1.798144597189889431e+09,1780016400,1.798144597189889431e+09,1800.0);
CREATE TABLE readings (
    node INTEGER NOT NULL,
    time_s INTEGER NOT NULL,
    span_s INTEGER NOT NULL DEFAULT 0,
    voltage_v REAL, current_a REAL, temperature_c REAL,
    soc_pct REAL, soc_low_pct REAL, soc_high_pct REAL,
    charge_connected REAL, load_connected REAL,
    cell1_v REAL, cell2_v REAL, cell3_v REAL, cell4_v REAL,
    lowest_v REAL, highest_v REAL, midpoint_v REAL, midpoint_pct REAL, interval_s INTEGER,
    PRIMARY KEY (node, time_s)
) WITHOUT ROWID;
INSERT INTO "readings" VALUES(1,1779148800,300,12.0,10.0,NULL,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,12.0,12.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(1,1779149100,300,12.0,10.0,NULL,50.0,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,12.0,12.0,NULL,NULL,NULL);
INSERT INTO "readings" VALUES(1,1780012800,0,12.5,-4.0,NULL,75.0,71.0,79.0,1.0,1.0,NULL,NULL,NULL,NULL,NULL,NULL,6.2,NULL,1800);
INSERT INTO "readings" VALUES(1,1780014600,0,12.5,-4.0,NULL,75.0,71.0,79.0,1.0,1.0,NULL,NULL,NULL,NULL,NULL,NULL,6.2,NULL,1800);
INSERT INTO "readings" VALUES(1,1780016400,0,12.5,-4.0,NULL,75.0,71.0,79.0,1.0,1.0,NULL,NULL,NULL,NULL,NULL,NULL,6.2,NULL,1800);
CREATE INDEX events_by_time ON events (node, time_s);
CREATE INDEX events_by_identity ON events (node, identity);
COMMIT;
