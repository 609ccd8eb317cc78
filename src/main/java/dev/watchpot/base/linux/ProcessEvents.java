package dev.watchpot.base.linux;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.watchpot.base.path.Names;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * What the kernel reports of all processes: the events of its process connector, and the exit
 * records of taskstats.
 */
public final class ProcessEvents implements Closeable {
  private static final String FIRST_PID_NAMESPACE = "pid:[4026531836]";
  private static final int MAX_AT_ONCE = 50_000;
  private static final int EVENT = Netlink.HEADER + 20;
  private static final int ATTRIBUTES = Netlink.HEADER + 4;

  /** The file that a process ran. */
  public record ProgramFile(long device, long inode) {}

  /** Hears of processes, by their pids. Times are those of {@link System#nanoTime}. */
  public interface Listener {
    void forked(int parent, int child, long time);

    void executed(int pid, long time);

    void changedUser(int pid, long uid, long time);

    void startedThread(int pid);

    /** Tells that a thread other than the first has changed its user. */
    void threadChangedUser(int pid, long time);

    void exited(int pid, long time);

    /** Tells the last name of a process, and its program if the kernel is new enough. */
    void recorded(int pid, String name, @Nullable ProgramFile program);
  }

  private record ExitRecord(int pid, String name, @Nullable ProgramFile program) {}

  private final Netlink connector;
  private @Nullable Netlink exits;
  private boolean exitsWaiting;

  /** Subscribes, which takes CAP_NET_ADMIN and does not work in a container. */
  public ProcessEvents() throws IOException {
    if (!Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
        .toString()
        .equals(FIRST_PID_NAMESPACE)) {
      throw new IOException("the kernel numbers processes differently from this container");
    }
    connector = new Netlink(11, 1);
    try {
      subscribe(1);
    } catch (IOException e) {
      connector.close();
      throw e;
    }
    try {
      exits = new Netlink(16, 0);
      subscribeToExits(exits);
    } catch (IOException e) {
      // Then only a process that lives long enough has a name.
      IOUtils.closeQuietly(exits);
      exits = null;
    }
  }

  public int descriptor() {
    return connector.fd;
  }

  /**
   * Tells what has come, without waiting. Returns whether to call again, and throws after a loss.
   */
  public boolean read(Listener listener) throws IOException {
    // A process's fork and exec were sent before its record, and must be told before it too.
    List<ExitRecord> records = exitsWaiting && exits != null ? readExits(exits) : List.of();
    exitsWaiting = false;
    int count = 0;
    for (ByteBuffer message;
        count < MAX_AT_ONCE && (message = connector.receive()) != null;
        count++) {
      int what = message.getInt(EVENT);
      tell(what, message, listener);
      exitsWaiting |= what == Integer.MIN_VALUE;
    }
    records.forEach(one -> listener.recorded(one.pid(), one.name(), one.program()));
    return count > 0;
  }

  private static void tell(int what, ByteBuffer message, Listener listener) {
    long time = message.getLong(EVENT + 8);
    int thread = message.getInt(EVENT + 16);
    int pid = message.getInt(EVENT + 20);
    if (what == 1 && message.getInt(EVENT + 24) == message.getInt(EVENT + 28)) {
      listener.forked(pid, message.getInt(EVENT + 28), time);
    } else if (what == 1) {
      listener.startedThread(message.getInt(EVENT + 28));
    } else if (what == 2) {
      listener.executed(pid, time);
    } else if (what == 4 && thread == pid) {
      listener.changedUser(pid, Integer.toUnsignedLong(message.getInt(EVENT + 28)), time);
    } else if (what == 4) {
      listener.threadChangedUser(pid, time);
    } else if (what == Integer.MIN_VALUE && thread == pid) {
      listener.exited(pid, time);
    }
  }

  private static List<ExitRecord> readExits(Netlink socket) throws IOException {
    List<ExitRecord> records = new ArrayList<>();
    ByteBuffer message;
    for (int count = 0; count < MAX_AT_ONCE && (message = socket.receive()) != null; count++) {
      int task = find(message, ATTRIBUTES, message.getInt(0), 4);
      int stats = task < 0 ? -1 : find(message, task, message.getInt(0), 3);
      if (stats >= 0) {
        byte[] name = new byte[16];
        message.get(stats + 80, name);
        int version = message.getShort(stats);
        // Version 15 had its fields in other places.
        ProgramFile program =
            version < 12 || version == 15
                ? null
                : new ProgramFile(message.getLong(stats + 384), message.getLong(stats + 392));
        records.add(
            new ExitRecord(
                message.getInt(stats + 128),
                Names.decode(name, 0, new String(name, ISO_8859_1).concat("\0").indexOf(0)),
                program));
      }
    }
    return records;
  }

  /** Returns where the value of an attribute starts, or -1. */
  private static int find(ByteBuffer message, int from, int to, int type) {
    for (int at = from;
        at + 4 <= to && message.getShort(at) >= 4;
        at += (message.getShort(at) + 3) & ~3) {
      if ((message.getShort(at + 2) & 0x3FFF) == type) {
        return at + 4;
      }
    }
    return -1;
  }

  private void subscribe(int operation) throws IOException {
    connector.send(
        3, Netlink.bytes(24).putInt(1).putInt(1).putShort(16, (short) 4).putInt(20, operation));
  }

  private static void subscribeToExits(Netlink socket) throws IOException {
    socket.send(16, command(3, 2, "TASKSTATS"));
    ByteBuffer reply = socket.receive();
    int family =
        reply == null || reply.getShort(4) != 16 ? -1 : find(reply, ATTRIBUTES, reply.getInt(0), 1);
    if (reply == null || family < 0) {
      throw new IOException("this kernel has no taskstats");
    }
    socket.send(
        reply.getShort(family),
        command(1, 3, Files.readAllLines(Path.of("/sys/devices/system/cpu/possible")).get(0)));
  }

  private static ByteBuffer command(int command, int attribute, String value) {
    byte[] text = Libc.string(value);
    return Netlink.bytes(8 + ((text.length + 3) & ~3))
        .put((byte) command)
        .put((byte) 1)
        .putShort((short) 0)
        .putShort((short) (4 + text.length))
        .putShort((short) attribute)
        .put(text);
  }

  @Override
  public void close() throws IOException {
    try (connector;
        Netlink records = exits) {
      subscribe(2);
    }
  }
}
