package dev.watchpot.base.linux;

import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** Whether the rest of this package can be used here, and the calls too small for a class. */
public final class Linux {
  private static final Optional<String> OBSTACLE = load();

  private Linux() {}

  /** Returns why the C library cannot be called, or nothing if it can. */
  public static Optional<String> obstacle() {
    return OBSTACLE;
  }

  /** Blocks until the reader of standard output is gone. Returns false if that cannot be known. */
  public static boolean awaitHangUp() {
    while (OBSTACLE.isEmpty()) {
      if (Libc.ready(1, 0, -1)) {
        return true;
      }
    }
    return false;
  }

  /** Undoes {@code nohup}: the JVM takes no handler for a signal that it finds ignored. */
  public static void stopIgnoring(int signal) {
    if (OBSTACLE.isEmpty()) {
      // The default action would kill the process, so a harmless function takes the signal for the
      // moment.
      Libc.signal(signal, Pointer.nativeValue(NativeLibrary.getProcess().getFunction("getpid")));
    }
  }

  /** Returns whether another process has a write lock on a file. This takes no lock. */
  public static boolean isWriteLocked(String path) throws IOException {
    if (OBSTACLE.isPresent()) {
      return false;
    }
    final int getLock = 5;
    final int unlocked = 2;
    // All zeros ask about a read lock on the whole file, which only a writer's lock would stop.
    ByteBuffer lock = ByteBuffer.allocate(32).order(ByteOrder.nativeOrder());
    int fd =
        Libc.check(Libc.openat(Libc.AT_FDCWD, Libc.string(path), Libc.O_NONBLOCK | Libc.O_CLOEXEC));
    try {
      Libc.check(Libc.fcntl(fd, getLock, lock.array()));
      return lock.getShort(0) != unlocked;
    } finally {
      Libc.close(fd);
    }
  }

  /** Sends one datagram to a Unix socket without waiting. An abstract one starts with {@code @}. */
  public static void send(String socket, String message) throws IOException {
    final int unix = 1;
    final int datagram = 2;
    final int dontWait = 0x40;
    byte[] name = Names.encode(socket.startsWith("@") ? "\0" + socket.substring(1) : socket);
    byte[] address =
        ByteBuffer.allocate(2 + name.length)
            .order(ByteOrder.nativeOrder())
            .putShort((short) unix)
            .put(name)
            .array();
    byte[] bytes = Names.encode(message);
    int fd = Libc.check(Libc.socket(unix, datagram | Libc.O_CLOEXEC, 0));
    try {
      Libc.check(Libc.sendto(fd, bytes, bytes.length, dontWait, address, address.length));
    } finally {
      Libc.close(fd);
    }
  }

  private static Optional<String> load() {
    if (!"Linux".equals(System.getProperty("os.name"))
        || !"64".equals(System.getProperty("sun.arch.data.model"))) {
      return Optional.of("this is not 64-bit Linux");
    }
    try {
      Natives.load("jna.tmpdir", Libc::register);
      return Optional.empty();
    } catch (LinkageError e) {
      return Optional.of("native code does not load: " + Words.why(e));
    }
  }
}
