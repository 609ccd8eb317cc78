package dev.watchpot.base.linux;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.watchpot.base.path.Names;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.file.FileSystemException;

/**
 * One thread's batch of {@code statx} calls: first the paths are added, then the results are read.
 * A system call empties the processor's caches, so it is quicker to make many in a row than to
 * handle each result in between.
 */
public final class Statx {
  public static final int NO_FOLLOW = 0x100;
  public static final int NO_AUTOMOUNT = 0x800;
  public static final int FORCE_SYNC = 0x2000;
  static final int EMPTY_PATH = 0x1000;

  private static final int BIRTH = 0x800;

  /** All the basic fields but atime and the block count, and the birth time. */
  private static final int WANTED = 0x3DF | BIRTH;

  public static final int LONGEST_RUN = Integer.SIZE;

  private static final int STRUCT = 256;
  private static final int PATHS = LONGEST_RUN * STRUCT;

  /** More than any file system allows one name. */
  private static final int ROOM_FOR_PATHS = 8_192;

  private static final int BIG_END = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? 32 : 0;
  private static final ThreadLocal<Statx> OWN = ThreadLocal.withInitial(Statx::new);

  private final ByteBuffer memory =
      ByteBuffer.allocateDirect(PATHS + ROOM_FOR_PATHS).order(ByteOrder.nativeOrder());
  private final LongBuffer structs = memory.asLongBuffer();
  private final long address = Pointer.nativeValue(Native.getDirectBufferPointer(memory));
  private final byte[] paths = new byte[ROOM_FOR_PATHS];
  private final int[] starts = new int[LONGEST_RUN + 1];
  private final long[] words = new long[PATHS / Long.BYTES];
  private int length;
  private int count;
  private int at;

  private Statx() {}

  /** Returns this thread's run, emptied. */
  public static Statx begin() {
    Statx own = OWN.get();
    own.length = 0;
    own.count = 0;
    return own;
  }

  /** Adds a name to the current path. What does not fit is cut. */
  public Statx add(byte[] name, int from, int to) {
    length += to - from + 1;
    if (length <= paths.length) {
      System.arraycopy(name, from, paths, length - 1 - (to - from), to - from);
      paths[length - 1] = '/';
    }
    return this;
  }

  /** Ends the current path. */
  public Statx end() {
    if (length <= paths.length) {
      paths[length - 1] = 0;
      starts[++count] = length;
    }
    return this;
  }

  /** Stats the paths up to the first failure, and throws if that is the first path's. */
  Statx call(int fd, int flags) throws IOException {
    if (count == 0) {
      throw new FileSystemException(null, null, "File name too long");
    }
    publish();
    int done = run(fd, flags);
    while (done == 0 && Native.getLastError() == Libc.EINTR) {
      done = run(fd, flags);
    }
    if (done == 0) {
      throw Libc.failure(Native.getLastError());
    }
    count = done;
    structs.get(0, words, 0, count * STRUCT / Long.BYTES);
    return select(0);
  }

  /** Copies the paths to where the kernel can read them, and returns how many there are. */
  int publish() {
    memory.put(PATHS, paths, 0, starts[count]);
    return count;
  }

  long address(int path) {
    return address + PATHS + starts[path];
  }

  String path(int index) {
    return Names.decode(paths, starts[index], starts[index + 1] - 1);
  }

  private int run(int fd, int flags) {
    int done = 0;
    while (done < count
        && Libc.statx(fd, address(done), flags, WANTED, address + (long) done * STRUCT) == 0) {
      done++;
    }
    return done;
  }

  /** Returns how many results there are: one at least, and none from a failure on. */
  public int count() {
    return count;
  }

  /** Turns to one of the results. */
  public Statx select(int index) {
    at = index * STRUCT / Long.BYTES;
    return this;
  }

  /** Returns the bits of {@code stx_mask} for the basic fields that the kernel did not fill in. */
  public int unfilled() {
    return ~intAt(0) & WANTED & ~BIRTH;
  }

  /** Returns the low bits of {@code stx_attributes}. */
  public int attributes() {
    return (int) longAt(8);
  }

  public int links() {
    return intAt(16);
  }

  public int uid() {
    return intAt(20);
  }

  public int gid() {
    return intAt(24);
  }

  public int mode() {
    return (intAt(28) >>> (BIG_END / 2)) & 0xFFFF;
  }

  public long inode() {
    return longAt(32);
  }

  public long size() {
    return longAt(40);
  }

  /** Returns the birth time in nanoseconds, or 0 if the file system keeps none. */
  public long birth() {
    return (intAt(0) & BIRTH) == 0 ? 0 : longAt(80) * 1_000_000_000 + intAt(88);
  }

  public long ctime() {
    return longAt(96);
  }

  public int ctimeNanos() {
    return intAt(104);
  }

  public long mtime() {
    return longAt(112);
  }

  public int mtimeNanos() {
    return intAt(120);
  }

  private long longAt(int offset) {
    return words[at + (offset >> 3)];
  }

  private int intAt(int offset) {
    return (int) (longAt(offset) >>> (((offset & 4) << 3) ^ BIG_END));
  }
}
