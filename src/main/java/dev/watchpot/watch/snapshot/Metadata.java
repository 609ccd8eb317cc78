package dev.watchpot.watch.snapshot;

import dev.watchpot.watch.scope.Scope;
import java.time.Instant;

/**
 * An entry's stat data. Snapshots hold it packed into {@link #LONGS} longs.
 *
 * @param birth in nanoseconds; 0 if unknown
 * @param mode with the type bits; 0 for an entry that has a name but has never been seen
 * @param flags those of {@link Scope}, and the ones below
 */
public record Metadata(
    long size,
    long mtime,
    int mtimeNanos,
    long ctime,
    int ctimeNanos,
    long inode,
    long birth,
    int uid,
    int gid,
    int links,
    int mode,
    int flags) {
  /** A link that is followed. The data is its target's, unless it leads nowhere. */
  public static final int FOLLOWED = 16;

  /** A followed link whose target lies below a folder that not everyone may read. */
  public static final int PRIVATE_TARGET = 32;

  /** On a file system that may hand out new inode numbers for the same files. */
  public static final int UNSTABLE_INODE = 64;

  public static final int IMMUTABLE = 1 << 7;
  public static final int APPEND_ONLY = 1 << 8;

  /** On a file system that may give the same file another birth time. */
  public static final int UNSTABLE_BIRTH = 1 << 9;

  /** The top folder of a subvolume. */
  public static final int SUBVOLUME = 1 << 10;

  /** A file that the kernel makes up as it is read. */
  public static final int GENERATED = 1 << 11;

  /** This and the next three mark fields that the file system does not tell, or not truly. */
  public static final int NO_CTIME = 1 << 12;

  public static final int NO_MTIME = 1 << 13;
  public static final int NO_SIZE = 1 << 14;

  /** The owner, the group, the permissions or the link count. */
  public static final int NO_OWNER = 1 << 15;

  public static final int TYPE = 0xF000;
  public static final int FILE = 0x8000;
  public static final int FOLDER = 0x4000;
  public static final int LINK = 0xA000;

  static final int LONGS = 8;
  static final Metadata UNSEEN = load(new long[LONGS], 0);

  static Metadata load(long[] rows, int index) {
    int at = index * LONGS;
    return new Metadata(
        rows[at],
        rows[at + 1],
        (int) (rows[at + 3] >>> 32),
        rows[at + 2],
        (int) rows[at + 3],
        rows[at + 4],
        rows[at + 5],
        (int) (rows[at + 6] >>> 32),
        (int) rows[at + 6],
        (int) (rows[at + 7] >>> 32),
        modeAt(rows, index),
        flagsAt(rows, index));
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

  /**
   * Returns whether a row has the same stat data. A folder's times count only if it is reported on,
   * since then a new ctime may stand for new attributes.
   */
  boolean matches(long[] rows, int index) {
    int at = index * LONGS;
    int known = flagsAt(rows, index);
    return mode == modeAt(rows, index)
        && rows[at + 4] == inode
        && rows[at + 5] == birth
        && rows[at + 6] == pair(uid, gid)
        && ((known ^ flags) & (IMMUTABLE | APPEND_ONLY)) == 0
        && ((is(FOLDER) && (known & Scope.REPORTED) == 0) || sameWrites(rows, at));
  }

  /** Returns whether a row has exactly this data. */
  boolean isStored(long[] rows, int index) {
    int at = index * LONGS;
    return rows[at + 7] == pair(links, flags << 16 | mode)
        && rows[at] == size
        && rows[at + 1] == mtime
        && rows[at + 2] == ctime
        && rows[at + 3] == pair(mtimeNanos, ctimeNanos)
        && rows[at + 4] == inode
        && rows[at + 5] == birth
        && rows[at + 6] == pair(uid, gid);
  }

  private boolean sameWrites(long[] rows, int at) {
    return rows[at + 1] == mtime
        && rows[at + 2] == ctime
        && rows[at + 3] == pair(mtimeNanos, ctimeNanos)
        && (is(FOLDER) || (rows[at] == size && (int) (rows[at + 7] >>> 32) == links));
  }

  static long inodeAt(long[] rows, int index) {
    return rows[index * LONGS + 4];
  }

  static int modeAt(long[] rows, int index) {
    return (int) rows[index * LONGS + 7] & 0xFFFF;
  }

  static int flagsAt(long[] rows, int index) {
    return (int) rows[index * LONGS + 7] >>> 16;
  }

  public Metadata with(int moreFlags) {
    return new Metadata(
        size,
        mtime,
        mtimeNanos,
        ctime,
        ctimeNanos,
        inode,
        birth,
        uid,
        gid,
        links,
        mode,
        flags | moreFlags);
  }

  public boolean is(int type) {
    return (mode & TYPE) == type;
  }

  public boolean isDevice() {
    return is(0x2000) || is(0x6000);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** Returns whether everyone may read it and, if it is a folder, enter it. */
  public boolean isPublic() {
    int needed = is(FOLDER) ? 0b101_101 : 0b100_100;
    return (mode & needed) == needed && !has(PRIVATE_TARGET);
  }

  public boolean sameMtime(Metadata other) {
    return mtime == other.mtime && mtimeNanos == other.mtimeNanos;
  }

  public boolean sameCtime(Metadata other) {
    return ctime == other.ctime && ctimeNanos == other.ctimeNanos;
  }

  /** Returns whether both are one file in one state, so that its content must be the same. */
  public boolean sameVersion(Metadata other) {
    return mode == other.mode
        && size == other.size
        && sameMtime(other)
        && sameCtime(other)
        && !hasOtherInode(other)
        && !hasOtherBirth(other);
  }

  /** Returns whether both are one file, which may only have been touched. */
  public boolean sameButForTimes(Metadata other) {
    return mode == other.mode
        && size == other.size
        && uid == other.uid
        && gid == other.gid
        && links == other.links
        && !hasOtherInode(other)
        && !hasOtherBirth(other);
  }

  /** Returns whether both have the fields that a flag such as {@link #NO_SIZE} would rule out. */
  public boolean bothKnow(Metadata other, int flag) {
    return !has(flag) && !other.has(flag);
  }

  public boolean hasOtherInode(Metadata other) {
    return inode != other.inode && bothKnow(other, UNSTABLE_INODE);
  }

  public boolean hasOtherBirth(Metadata other) {
    // FAT reads the clock twice, for the time in memory and for the one on disk. So the two can
    // differ a little.
    long slack = has(UNSTABLE_INODE) ? 20_000_000 : 0;
    return birth != 0
        && other.birth != 0
        && Math.abs(birth - other.birth) > slack
        && bothKnow(other, UNSTABLE_BIRTH);
  }

  public long mtimeMillis() {
    return millis(mtime, mtimeNanos);
  }

  public long ctimeMillis() {
    return millis(ctime, ctimeNanos);
  }

  /** Returns a time, cut to what can be written as a date: tmpfs stores any 64-bit number. */
  static Instant instant(long seconds, int nanos) {
    long limit = 30_000_000_000_000_000L;
    return Instant.ofEpochSecond(Math.max(-limit, Math.min(limit, seconds)), nanos);
  }

  private static long millis(long seconds, int nanos) {
    long limit = Long.MAX_VALUE / 2_000;
    return Math.max(-limit, Math.min(limit, seconds)) * 1_000 + nanos / 1_000_000;
  }

  private static long pair(int high, int low) {
    return (long) high << 32 | Integer.toUnsignedLong(low);
  }
}
