BEGIN TRANSACTION;
CREATE TABLE audit (id INTEGER PRIMARY KEY, time_s REAL NOT NULL, target TEXT NOT NULL, json TEXT NOT NULL);
INSERT INTO "audit" VALUES(1,1.76735520520224642757e+09,'flats','{"time_s":1767355205.2022464,"kind":"holiday","target":"flats","source":"user:admin","reason":"Holidays: 2026-02-01 to 2026-02-03","value":null,"requested":null,"priority":null,"limited_by":null,"mode":null}');
INSERT INTO "audit" VALUES(2,1.76735520522476625441e+09,'gas','{"time_s":1767355205.2247663,"kind":"prices","target":"gas","source":"user:admin","reason":"Pushed for 2026-01-02T18:00:00+01:00 to 2026-01-02T19:00:00+01:00","value":null,"requested":null,"priority":null,"limited_by":null,"mode":null}');
CREATE TABLE settings (kind TEXT NOT NULL, id TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (kind, id));
INSERT INTO "settings" VALUES('holiday','flats','[{"from":"2026-02-01","to":"2026-02-03"}]');
CREATE INDEX audit_by_time ON audit (time_s);
COMMIT;
PRAGMA user_version = 1;
