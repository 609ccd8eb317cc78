package dev.watchpot.base.linux;

import com.sun.jna.Native;
import dev.watchpot.base.path.Names;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.file.LinkOption;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Reads extended attributes. It never opens the file, so it is safe on a pipe or a device. */
public final class Xattrs {
  private static final int ENODATA = 61;
  private static final int EOPNOTSUPP = 95;

  private static final int LISTXATTRAT = 465;

  /**
   * From Linux 6.13, the kernel can list attributes by folder and name. That costs a third of what
   * a path through /proc does.
   */
  private static final boolean LISTS_AT = isUnfiltered() && knowsListAt();

  private Xattrs() {}

  /** Returns how many entries of a folder in a row surely have none. It follows no link. */
  static int countWithNone(int folder, Statx names) {
    if (!LISTS_AT) {
      return countWithNoneByPath(folder, names);
    }
    int count = names.publish();
    int done = 0;
    while (done < count && listAt(folder, names.address(done)) == 0) {
      done++;
    }
    return done;
  }

  static int countWithNoneByPath(int folder, Statx names) {
    String prefix = Descriptor.alias(folder) + "/";
    int done = 0;
    while (done < names.count()
        && Libc.llistxattr(Libc.string(prefix + names.path(done)), 0, 0) == 0) {
      done++;
    }
    return done;
  }

  private static long listAt(int folder, long name) {
    return Libc.syscall(LISTXATTRAT, folder, name, Statx.NO_FOLLOW, 0, 0);
  }

  private static boolean knowsListAt() {
    NativeBuffer buffer = NativeBuffer.own();
    buffer.bytes().put(0, Libc.string("/"));
    return listAt(Libc.AT_FDCWD, buffer.address()) >= 0;
  }

  /** A seccomp filter that is older than a call may kill the process for it. */
  private static boolean isUnfiltered() {
    try (var status = new FileInputStream("/proc/self/status")) {
      return Names.decode(status.readAllBytes()).contains("\nSeccomp:\t0\n");
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns a path's attributes by name, or nothing if its file system has no such thing. */
  public static Optional<Map<String, byte[]>> read(String path, LinkOption... options)
      throws IOException {
    boolean follow = options.length == 0;
    byte[] file = Libc.string(path);
    NativeBuffer buffer = NativeBuffer.own();
    // With a size, the kernel would first set aside that much memory, and most lists are empty.
    long length = follow ? Libc.listxattr(file, 0, 0) : Libc.llistxattr(file, 0, 0);
    if (length < 0 && Native.getLastError() == EOPNOTSUPP) {
      return Optional.empty();
    }
    if (Libc.check(length) == 0) {
      return Optional.of(Map.of());
    }
    length =
        follow
            ? Libc.listxattr(file, buffer.address(), NativeBuffer.SIZE)
            : Libc.llistxattr(file, buffer.address(), NativeBuffer.SIZE);
    Map<String, byte[]> values = new HashMap<>();
    for (String name : Names.decode(buffer.take(Libc.check(length))).split("\0", -1)) {
      if (!name.isEmpty()) {
        byte[] key = Libc.string(name);
        long size =
            follow
                ? Libc.getxattr(file, key, buffer.address(), NativeBuffer.SIZE)
                : Libc.lgetxattr(file, key, buffer.address(), NativeBuffer.SIZE);
        if (size >= 0 || !Set.of(ENODATA, EOPNOTSUPP).contains(Native.getLastError())) {
          values.put(name, buffer.take(Libc.check(size)));
        }
      }
    }
    return Optional.of(values);
  }
}
