package dev.watchpot.base.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.jna.Native;
import dev.watchpot.base.path.Names;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Notices of changes on whole file systems, each with the process that made it. They are never
 * permission events, and they open no file, so no writer and no unmount waits for us.
 */
public final class Fanotify implements Closeable {
  public static final long MODIFY = 0x2;
  public static final long ATTRIB = 0x4;
  public static final long CLOSE_WRITE = 0x8;
  public static final long MOVED_FROM = 0x40;
  public static final long MOVED_TO = 0x80;
  public static final long CREATE = 0x100;
  public static final long DELETE = 0x200;

  /** Close on exec, no waiting, a changed file's handle, and its folder's handle with its name. */
  private static final int FLAGS = 0x1 | 0x2 | 0x200 | 0xC00;

  /** Since Linux 5.17: the handle of a new or removed entry too, and a rename as one notice. */
  private static final int NEWER_FLAGS = FLAGS | 0x1000;

  private static final long OF_FOLDER = 0x40000000;
  private static final long CHANGES = OF_FOLDER | MODIFY | ATTRIB | CLOSE_WRITE | CREATE | DELETE;
  private static final long MOVE_HALVES = MOVED_FROM | MOVED_TO;
  private static final long RENAME = 0x10000000;
  private static final long OVERFLOW = 0x4000;
  private static final int ADD_FILE_SYSTEM = 0x101;
  private static final int ID_BYTES = 8;

  /** On s390x, the first two fields of struct statfs are half as long. */
  private static final int ID_OFFSET = "s390x".equals(System.getProperty("os.arch")) ? 48 : 56;

  /**
   * A name in a folder. The folder is its file system's id and its handle, one byte a character.
   */
  public record Name(String folder, String name) {}

  /**
   * One notice. With no name, others were lost.
   *
   * @param from where a renamed entry was
   * @param entry the handle of the entry itself, where the kernel tells it
   */
  public record Notice(
      int pid, long mask, @Nullable Name name, @Nullable Name from, @Nullable String entry) {
    public boolean has(long anyOf) {
      return (mask & anyOf) != 0;
    }

    public boolean isMove() {
      return has(RENAME | MOVE_HALVES);
    }

    public boolean isOfFolder() {
      return has(OF_FOLDER);
    }
  }

  private final int fd;
  private final long mask;

  public Fanotify() throws IOException {
    if (Linux.obstacle().isPresent()) {
      throw new IOException(Linux.obstacle().get());
    }
    int newer = Libc.fanotifyInit(NEWER_FLAGS, 0);
    fd = newer >= 0 ? newer : Libc.check(Libc.fanotifyInit(FLAGS, 0));
    mask = CHANGES | (newer >= 0 ? RENAME : MOVE_HALVES);
  }

  public int descriptor() {
    return fd;
  }

  /** Asks to hear of all of the file system that is mounted at a path, and returns its id. */
  public String mark(String mountPoint) throws IOException {
    byte[] facts = new byte[256];
    Libc.check(
        Libc.fanotifyMark(fd, ADD_FILE_SYSTEM, mask, Libc.AT_FDCWD, Libc.string(mountPoint)));
    Libc.check(Libc.statfs(Libc.string(mountPoint), facts));
    return new String(facts, ID_OFFSET, ID_BYTES, ISO_8859_1);
  }

  public static String fileSystemOf(String folder) {
    return folder.substring(0, ID_BYTES);
  }

  /**
   * Returns whether {@link #open} is permitted at all. A container may allow fanotify without it.
   */
  public static boolean mayOpenHandles() {
    byte[] handle =
        ByteBuffer.allocate(16).order(ByteOrder.nativeOrder()).putInt(8).putInt(1).array();
    int opened = Libc.openByHandleAt(Libc.AT_FDCWD, handle, Libc.O_PATH | Libc.O_CLOEXEC);
    return opened >= 0 ? Libc.close(opened) == 0 : Native.getLastError() != 1;
  }

  /** Finds a folder by the handle that a notice gives. */
  public static Descriptor open(String folder, String mountPoint) throws IOException {
    int mount =
        Libc.check(
            Libc.openat(Libc.AT_FDCWD, Libc.string(mountPoint), Libc.O_CLOEXEC | Libc.O_NONBLOCK));
    try {
      return new Descriptor(
          Libc.check(
              Libc.openByHandleAt(
                  mount,
                  folder.substring(ID_BYTES).getBytes(ISO_8859_1),
                  Libc.O_PATH | Libc.O_CLOEXEC)));
    } finally {
      Libc.close(mount);
    }
  }

  /** Adds some of the notices that have come, without waiting. Returns whether more may be left. */
  public boolean read(List<Notice> notices) {
    NativeBuffer buffer = NativeBuffer.own();
    long end = Libc.read(fd, buffer.address(), NativeBuffer.SIZE);
    ByteBuffer bytes = buffer.bytes();
    for (int at = 0; at < end; at += bytes.getInt(at)) {
      Notice notice = notice(bytes, at);
      if (notice.name() != null || (notice.mask() & OVERFLOW) != 0) {
        notices.add(notice);
      }
    }
    return end > NativeBuffer.SIZE / 2;
  }

  private static Notice notice(ByteBuffer bytes, int start) {
    long what = bytes.getLong(start + 8);
    Name name = null;
    Name from = null;
    String entry = null;
    for (int at = start + bytes.getShort(start + 6);
        at < start + bytes.getInt(start);
        at += bytes.getShort(at + 2)) {
      switch (bytes.get(at)) {
        case 1 -> entry = name(bytes, at).folder();
        case 2, 12 -> name = name(bytes, at);
        case 10 -> from = name(bytes, at);
        default -> {}
      }
    }
    return new Notice(bytes.getInt(start + 20), what, name, from, entry);
  }

  private static Name name(ByteBuffer bytes, int at) {
    byte[] record = new byte[bytes.getShort(at + 2) - 4];
    bytes.get(at + 4, record);
    int handleEnd = ID_BYTES + 8 + bytes.getInt(at + 4 + ID_BYTES);
    int end = handleEnd;
    while (end < record.length && record[end] != 0) {
      end++;
    }
    return new Name(
        new String(record, 0, handleEnd, ISO_8859_1), Names.decode(record, handleEnd, end));
  }

  @Override
  public void close() {
    Libc.close(fd);
  }
}
