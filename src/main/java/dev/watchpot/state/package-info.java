/** The SQLite file: snapshots, the journal of events, and cursors. Internal. */
@NullMarked
package dev.watchpot.state;

import org.jspecify.annotations.NullMarked;
