package dev.watchpot.linux;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** One thread's {@code struct statx}, refilled by each call. */
public final class Statx {
  public static final int NO_FOLLOW = 0x100;
  public static final int FORCE_SYNC = 0x2000;
  static final int EMPTY_PATH = 0x1000;

  private static final int BIRTH = 0x800;

  /** All the basic fields but atime and the block count, and the birth time. */
  private static final int WANTED = 0x3DF | BIRTH;

  private static final int NAME = 256;
  private static final int LONGEST_NAME = 4095;
  private static final ThreadLocal<Statx> OWN = ThreadLocal.withInitial(Statx::new);

  private final ByteBuffer memory =
      ByteBuffer.allocateDirect(NAME + LONGEST_NAME + 1).order(ByteOrder.nativeOrder());
  private final long address = Pointer.nativeValue(Native.getDirectBufferPointer(memory));

  private Statx() {}

  static Statx call(int fd, byte[] name, int from, int to, int flags) throws IOException {
    Statx own = OWN.get();
    int length = Math.min(to - from, LONGEST_NAME);
    own.memory.put(NAME, name, from, length).put(NAME + length, (byte) 0);
    while (Libc.statx(fd, own.address + NAME, flags, WANTED, own.address) != 0) {
      if (Native.getLastError() != Libc.EINTR) {
        throw Libc.failure(Native.getLastError());
      }
    }
    return own;
  }

  public int links() {
    return memory.getInt(16);
  }

  public int uid() {
    return memory.getInt(20);
  }

  public int gid() {
    return memory.getInt(24);
  }

  public int mode() {
    return memory.getChar(28);
  }

  public long inode() {
    return memory.getLong(32);
  }

  public long size() {
    return memory.getLong(40);
  }

  /** Returns the birth time in nanoseconds, or 0 if the file system keeps none. */
  public long birth() {
    return (memory.getInt(0) & BIRTH) == 0
        ? 0
        : memory.getLong(80) * 1_000_000_000 + memory.getInt(88);
  }

  public long ctime() {
    return memory.getLong(96);
  }

  public int ctimeNanos() {
    return memory.getInt(104);
  }

  public long mtime() {
    return memory.getLong(112);
  }

  public int mtimeNanos() {
    return memory.getInt(120);
  }
}
