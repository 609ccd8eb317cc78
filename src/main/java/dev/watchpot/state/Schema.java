package dev.watchpot.state;

import java.util.List;

/** The tables of the state file. The manual's page on the state format explains them. */
final class Schema {

  /** "WPot" in ASCII. */
  static final int APPLICATION = 0x57506F74;

  private static final String FIRST_FORMAT =
      """
      CREATE TABLE watches (name TEXT PRIMARY KEY, unreadable BLOB NOT NULL, quiet_since INTEGER NOT NULL,
        alerted INTEGER NOT NULL);
      CREATE TABLE scopes (id INTEGER PRIMARY KEY, data BLOB NOT NULL UNIQUE);
      CREATE TABLE folders (watch TEXT NOT NULL, path BLOB NOT NULL, scope INTEGER NOT NULL, data BLOB NOT NULL,
        UNIQUE (watch, path));
      CREATE TABLE copies (watch TEXT NOT NULL, path BLOB NOT NULL, sha256 TEXT NOT NULL, data BLOB NOT NULL,
        UNIQUE (watch, path, sha256));
      CREATE TABLE events (seq INTEGER PRIMARY KEY, time INTEGER NOT NULL, total INTEGER NOT NULL,
        watch TEXT NOT NULL, type TEXT NOT NULL, path BLOB NOT NULL, origin BLOB, json BLOB NOT NULL);
      CREATE INDEX events_by_time ON events (time);
      CREATE INDEX events_by_path ON events (path);
      CREATE INDEX events_by_origin ON events (origin) WHERE origin IS NOT NULL;
      CREATE TABLE cursors (listener TEXT PRIMARY KEY, seq INTEGER NOT NULL);
      """;

  /** What format 2 adds to the tables of format 1. */
  private static final String SECOND_FORMAT =
      """
      ALTER TABLE cursors ADD COLUMN backlog BLOB;
      ALTER TABLE events ADD COLUMN writers TEXT;
      CREATE INDEX events_by_writers ON events (writers) WHERE writers IS NOT NULL;
      CREATE INDEX events_by_watch ON events (watch, type);
      """;

  /** What format 3 adds. */
  private static final String THIRD_FORMAT =
      """
      ALTER TABLE watches ADD COLUMN held BLOB;
      ALTER TABLE watches ADD COLUMN windows TEXT;
      ALTER TABLE events ADD COLUMN explained INTEGER;
      CREATE TABLE identity (id TEXT NOT NULL);
      INSERT INTO identity VALUES (lower(hex(randomblob(16))));
      CREATE TABLE forgotten (watch TEXT PRIMARY KEY);
      CREATE TABLE runs (watch TEXT PRIMARY KEY, since INTEGER NOT NULL, ending TEXT NOT NULL,
        watching INTEGER NOT NULL);
      """;

  /** What format 4 adds. */
  private static final String FOURTH_FORMAT =
      """
      ALTER TABLE identity ADD COLUMN dropped_until INTEGER NOT NULL DEFAULT 0;
      CREATE TABLE seen_folders (watch TEXT NOT NULL, path BLOB NOT NULL, scope INTEGER NOT NULL,
        data BLOB NOT NULL, UNIQUE (watch, path));
      CREATE TABLE pending (watch TEXT NOT NULL, path BLOB NOT NULL, reason TEXT NOT NULL,
        since INTEGER NOT NULL, active INTEGER NOT NULL, labels BLOB NOT NULL,
        UNIQUE (watch, path));
      """;

  private static final List<String> STEPS =
      List.of(FIRST_FORMAT, SECOND_FORMAT, THIRD_FORMAT, FOURTH_FORMAT);

  static final int FORMAT = STEPS.size();

  static final String WHOLE = since(0) + "PRAGMA application_id = " + APPLICATION;

  private Schema() {}

  /** Returns the script that brings the tables of an older format up to date. */
  static String since(long format) {
    return String.join("", STEPS.subList((int) format, FORMAT))
        + "PRAGMA user_version = "
        + FORMAT
        + ";";
  }
}
