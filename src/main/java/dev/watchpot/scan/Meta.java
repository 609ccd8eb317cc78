package dev.watchpot.scan;

import java.time.Instant;

/**
 * An entry's stat data, and what the scope said of it. Mutable, so that a sweep can use one for
 * every file; snapshots hold it packed into {@link #LONGS} longs.
 */
final class Meta {
  static final int LONGS = 8;

  /** Its changes are events. Other entries are only on the way to such. */
  static final int REPORTED = 1;

  /** A folder that sweeps go into. */
  static final int ENTERED = 2;

  /** A folder whose names are read, rather than taken from the watched paths. */
  static final int LISTED = 4;

  /** A watched path, or a folder above one. */
  static final int NAMED = 8;

  /** A link that is followed. The data is its target's, unless it leads nowhere. */
  static final int FOLLOWED = 16;

  /** A followed link whose target lies below a folder that not everyone may read. */
  static final int SHIELDED = 32;

  /** On a file system that may hand out new inode numbers for the same files. */
  static final int LOOSE = 64;

  static final int TYPE = 0xF000;
  static final int FILE = 0x8000;
  static final int FOLDER = 0x4000;
  static final int LINK = 0xA000;

  long size;
  long mtime;
  long ctime;
  int mtimeNanos;
  int ctimeNanos;
  long inode;

  /** In nanoseconds; 0 if unknown. */
  long birth;

  int uid;
  int gid;
  int links;

  /** With the type bits; 0 for an entry that has a name but has never been seen. */
  int mode;

  int flags;

  Meta load(long[] rows, int index) {
    int at = index * LONGS;
    size = rows[at];
    mtime = rows[at + 1];
    ctime = rows[at + 2];
    mtimeNanos = (int) (rows[at + 3] >>> 32);
    ctimeNanos = (int) rows[at + 3];
    inode = rows[at + 4];
    birth = rows[at + 5];
    uid = (int) (rows[at + 6] >>> 32);
    gid = (int) rows[at + 6];
    links = (int) (rows[at + 7] >>> 32);
    mode = modeAt(rows, index);
    flags = flagsAt(rows, index);
    return this;
  }

  void store(long[] rows, int index) {
    int at = index * LONGS;
    rows[at] = size;
    rows[at + 1] = mtime;
    rows[at + 2] = ctime;
    rows[at + 3] = pair(mtimeNanos, ctimeNanos);
    rows[at + 4] = inode;
    rows[at + 5] = birth;
    rows[at + 6] = pair(uid, gid);
    rows[at + 7] = pair(links, flags << 16 | mode);
  }

  /** Returns whether a row says the same, flags aside. A folder's times and size do not count. */
  boolean matches(long[] rows, int index) {
    int at = index * LONGS;
    return mode == modeAt(rows, index)
        && rows[at + 4] == inode
        && rows[at + 6] == pair(uid, gid)
        && (is(FOLDER)
            || (rows[at] == size
                && rows[at + 1] == mtime
                && rows[at + 2] == ctime
                && rows[at + 3] == pair(mtimeNanos, ctimeNanos)
                && rows[at + 5] == birth
                && (int) (rows[at + 7] >>> 32) == links));
  }

  static int modeAt(long[] rows, int index) {
    return (int) rows[index * LONGS + 7] & 0xFFFF;
  }

  static int flagsAt(long[] rows, int index) {
    return (int) rows[index * LONGS + 7] >>> 16;
  }

  boolean is(int type) {
    return (mode & TYPE) == type;
  }

  boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** Returns whether everyone may read it and, if it is a folder, enter it. */
  boolean isPublic() {
    int needed = is(FOLDER) ? 0b101_101 : 0b100_100;
    return (mode & needed) == needed && !has(SHIELDED);
  }

  boolean sameMtime(Meta other) {
    return mtime == other.mtime && mtimeNanos == other.mtimeNanos;
  }

  boolean sameCtime(Meta other) {
    return ctime == other.ctime && ctimeNanos == other.ctimeNanos;
  }

  /** Returns whether both are one file in one state, so that its content must be the same. */
  boolean sameVersion(Meta other) {
    return mode == other.mode
        && size == other.size
        && sameMtime(other)
        && sameCtime(other)
        && (inode == other.inode || has(LOOSE));
  }

  /** Returns a time, cut to what can be written as a date: tmpfs stores any 64-bit number. */
  static Instant instant(long seconds, int nanos) {
    long limit = 30_000_000_000_000_000L;
    return Instant.ofEpochSecond(Math.max(-limit, Math.min(limit, seconds)), nanos);
  }

  private static long pair(int high, int low) {
    return (long) high << 32 | Integer.toUnsignedLong(low);
  }
}
