package dev.watchpot.base.linux;

import com.sun.jna.Native;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** A netlink socket, on which the kernel sends messages. */
final class Netlink implements Closeable {
  static final int HEADER = 16;
  private static final int FAMILY = 16;
  private static final int ENOBUFS = 105;

  final int fd;

  Netlink(int protocol, int groups) throws IOException {
    final int datagram = 2;
    final int forceReceiveBuffer = 33;
    fd = Libc.check(Libc.socket(FAMILY, datagram | Libc.O_CLOEXEC | Libc.O_NONBLOCK, protocol));
    Libc.setsockopt(fd, 1, forceReceiveBuffer, new int[] {8 << 20}, 4);
    if (Libc.bind(fd, address(groups), 12) < 0) {
      IOException failure = Libc.failure(Native.getLastError());
      close();
      throw failure;
    }
  }

  static ByteBuffer bytes(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.nativeOrder());
  }

  void send(int type, ByteBuffer body) throws IOException {
    int size = HEADER + body.capacity();
    byte[] message =
        bytes(size)
            .putInt(size)
            .putShort((short) type)
            .putShort((short) 1)
            .putLong(0)
            .put(body.clear())
            .array();
    Libc.check(Libc.sendto(fd, message, size, 0, address(0), 12));
  }

  /**
   * Returns the next message, valid until this thread's next call, or null. It throws after a loss.
   */
  @Nullable ByteBuffer receive() throws IOException {
    NativeBuffer buffer = NativeBuffer.own();
    long count = Libc.recv(fd, buffer.address(), NativeBuffer.SIZE, 0);
    if (count < 0 && Native.getLastError() == ENOBUFS) {
      throw new IOException("the kernel has dropped messages");
    }
    return count > 0 ? buffer.bytes() : null;
  }

  private static byte[] address(int groups) {
    return bytes(12).putShort(0, (short) FAMILY).putInt(8, groups).array();
  }

  @Override
  public void close() {
    Libc.close(fd);
  }
}
