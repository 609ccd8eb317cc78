package dev.watchpot.base.linux;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import dev.watchpot.base.path.Names;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;

/**
 * A handle on a file or folder that does not open it ({@code O_PATH}), so a named pipe cannot block
 * it.
 */
public final class Descriptor implements Closeable {
  /** Receives a name that is valid only during the call. */
  public interface NameSink {
    void accept(byte[] name, int length, boolean mayBeFolder);
  }

  private static final int O_DIRECTORY = Platform.isARM() || Platform.isPPC() ? 0x4000 : 0x10000;
  private static final int O_NOATIME = 0x40000;
  private static final int EPERM = 1;
  private static final int FORGET_CACHE = Platform.ARCH.equals("s390x") ? 6 : 4;
  private static final long GETDENTS =
      switch (Platform.ARCH) {
        case "x86-64" -> 217;
        case "ppc64", "ppc64le" -> 202;
        case "s390x" -> 220;
        default -> 61;
      };
  private static final long BTRFS_INO_LOOKUP = 0xD0009412L;
  private static final int USER = Libc.geteuid();
  private static final int PATH_MAX = 4096;
  private static final int DT_REG = 8;
  private static final byte[] DOT = {'.', 0};

  private final int fd;

  /**
   * The owner as of the last stat. Only the owner and root may read a file without moving its
   * atime.
   */
  private int owner = -1;

  Descriptor(int fd) {
    this.fd = fd;
  }

  /** Returns a handle on an absolute path of any length, following links. */
  public static Descriptor of(String path) throws IOException {
    return of(Libc.AT_FDCWD, path);
  }

  /** Returns a handle on an entry of this folder, following a link. */
  public Descriptor child(String name) throws IOException {
    return of(fd, name);
  }

  private static Descriptor of(int start, String path) throws IOException {
    byte[] rest = Libc.string(path);
    int at = start;
    while (true) {
      int cut = Math.min(rest.length, PATH_MAX) - 1;
      while (cut > 0 && rest[cut] != '/' && rest[cut] != 0) {
        cut--;
      }
      rest[cut] = 0;
      int next = Libc.openat(at, rest, Libc.O_PATH | Libc.O_CLOEXEC);
      int errno = next < 0 ? Native.getLastError() : 0;
      if (at != start) {
        Libc.close(at);
      }
      if (next < 0) {
        throw Libc.failure(errno);
      } else if (cut == rest.length - 1) {
        return new Descriptor(next);
      }
      at = next;
      rest = Arrays.copyOfRange(rest, cut + 1, rest.length);
    }
  }

  public Statx stat(int flags) throws IOException {
    Statx own = stat(Statx.begin().add(DOT, 0, 0).end(), flags | Statx.EMPTY_PATH);
    owner = own.uid();
    return own;
  }

  /** Stats paths that start at this folder. */
  public Statx stat(Statx paths, int flags) throws IOException {
    return paths.call(fd, flags);
  }

  /**
   * Lists this folder, without its two dot entries. It calls the kernel itself, since readdir takes
   * a share's "no such file" for the end of the list.
   */
  public void list(NameSink sink) throws IOException {
    int opened = open(fd, DOT, O_DIRECTORY);
    try {
      NativeBuffer buffer = NativeBuffer.own();
      for (int end = fill(opened, buffer); end > 0; end = fill(opened, buffer)) {
        read(buffer.bytes(), end, sink);
      }
    } finally {
      Libc.close(opened);
    }
  }

  /** Returns how many of these entries in a row surely have no extended attributes. */
  public int countWithoutAttributes(Statx names) {
    return Xattrs.countWithNone(fd, names);
  }

  /** Makes the next listing ask the server. */
  public void dropCachedListing() throws IOException {
    int opened = open(fd, DOT, O_DIRECTORY);
    Libc.posixFadvise(opened, 0, 0, FORGET_CACHE);
    Libc.close(opened);
  }

  /** Opens this very file, so that a pipe swapped in under its name is not what gets opened. */
  public InputStream read() throws IOException {
    int opened = open(Libc.AT_FDCWD, Libc.string(alias()), 0);
    return new FileInput(opened, new PageCache(opened, USER == 0 || USER == owner));
  }

  /**
   * Opens a file of the kernel's own. Some of those block until there is new data, so it reads
   * without waiting.
   */
  public InputStream readWithoutWaiting() throws IOException {
    return new FileInput(open(Libc.AT_FDCWD, Libc.string(alias()), Libc.O_NONBLOCK), null);
  }

  /**
   * Returns whether any process has this file open for writing. The kernel tells by refusing a
   * lease, though only to the file's owner and to a process with CAP_LEASE.
   */
  public Optional<Boolean> isOpenForWriting() throws IOException {
    final int setSignal = 10;
    final int setLease = 1024;
    final int tryAgain = 11;
    int opened = open(Libc.AT_FDCWD, Libc.string(alias()), Libc.O_NONBLOCK);
    try {
      // A writer that comes during the lease sends a signal. SIGURG, unlike SIGIO, does not kill.
      Libc.check(Libc.fcntl(opened, setSignal, 23));
      int errno = Libc.fcntl(opened, setLease, 0) == 0 ? 0 : Native.getLastError();
      return errno == 0 || errno == tryAgain ? Optional.of(errno != 0) : Optional.empty();
    } finally {
      Libc.close(opened);
    }
  }

  public String readLink(String name) throws IOException {
    NativeBuffer buffer = NativeBuffer.own();
    return Names.decode(
        buffer.take(
            Libc.check(
                Libc.readlinkat(fd, Libc.string(name), buffer.address(), NativeBuffer.SIZE))));
  }

  /**
   * Returns the number of the btrfs subvolume that this folder lies in, which no remount changes.
   */
  public long subvolume() throws IOException {
    ByteBuffer question = ByteBuffer.allocate(4096).order(ByteOrder.nativeOrder()).putLong(8, 256);
    int opened = open(fd, DOT, O_DIRECTORY);
    try {
      Libc.check(Libc.ioctl(opened, BTRFS_INO_LOOKUP, question.array()));
    } finally {
      Libc.close(opened);
    }
    return question.getLong(0);
  }

  private int open(int folder, byte[] path, int flags) throws IOException {
    boolean mayKeepAtime = USER == 0 || USER == owner;
    int opened = Libc.openat(folder, path, flags | Libc.O_CLOEXEC | (mayKeepAtime ? O_NOATIME : 0));
    if (opened < 0 && mayKeepAtime && Native.getLastError() == EPERM) {
      opened = Libc.openat(folder, path, flags | Libc.O_CLOEXEC);
    }
    return Libc.check(opened);
  }

  private static int fill(int opened, NativeBuffer buffer) throws IOException {
    return Libc.check(Libc.syscall(GETDENTS, opened, buffer.address(), NativeBuffer.SIZE));
  }

  private static void read(ByteBuffer entries, int end, NameSink sink) {
    byte[] name = new byte[256];
    for (int at = 0; at < end; at += entries.getShort(at + 16)) {
      int room = entries.getShort(at + 16) - 19;
      name = room > name.length ? new byte[room] : name;
      entries.get(at + 19, name, 0, room);
      int length = 0;
      while (name[length] != 0) {
        length++;
      }
      if (length > 2 || name[0] != '.' || name[length - 1] != '.') {
        sink.accept(name, length, entries.get(at + 18) != DT_REG);
      }
    }
  }

  /** Returns the path at which the kernel last knew this file. */
  public String path() throws IOException {
    return readLink(alias());
  }

  /** Returns a path to this very file, whatever has happened to its name. */
  public String alias() {
    return alias(fd);
  }

  static String alias(int fd) {
    return "/proc/self/fd/" + fd;
  }

  @Override
  public void close() {
    Libc.close(fd);
  }
}
