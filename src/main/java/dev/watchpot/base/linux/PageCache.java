package dev.watchpot.base.linux;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/**
 * Reads one open file either from the page cache or past it. It never asks the kernel to drop a
 * page, so what other programs have cached stays. A read that it cannot do returns -1.
 */
final class PageCache {
  /** What is found out about the cache is taken to hold for this many bytes. */
  static final int STRETCH = 32 << 20;

  private static final int RWF_NOWAIT = 0x8;
  private static final int RWF_DONTCACHE = 0x80;
  private static final int O_DIRECT =
      Platform.isARM() ? 0x10000 : Platform.isPPC() ? 0x20000 : 0x4000;
  private static final int F_GETFL = 3;
  private static final int F_SETFL = 4;
  private static final int SEEK_END = 2;
  private static final int EAGAIN = 11;
  private static final int PAGE = Libc.getpagesize();

  /** The ways to learn what is cached, best first. If the kernel refuses one, the next is used. */
  private enum Way {
    /** From Linux 6.14, on some file systems. The kernel drops what it fetched for us. */
    DONT_CACHE,
    /** The kernel lists the cached pages, but only to the file's owner and to root. */
    LIST,
    /** On local disks, a read fails where it would have to wait. */
    DONT_WAIT,
    NONE
  }

  private final int fd;
  private final boolean owned;
  private Way way = Way.DONT_CACHE;
  private long cachedUntil;

  PageCache(int fd, boolean owned) {
    this.fd = fd;
    this.owned = owned;
  }

  /**
   * Reads bytes if they are cached, or if there is no way to tell.
   *
   * @param wanted how many bytes will probably be read from here on
   */
  long readCached(long address, int length, long position, int wanted) {
    if (way == Way.DONT_CACHE) {
      long count = read(address, length, position, RWF_NOWAIT | RWF_DONTCACHE);
      if (count >= 0 || Native.getLastError() == EAGAIN) {
        return count;
      }
      way = owned ? Way.LIST : Way.DONT_WAIT;
    }
    if (way == Way.LIST && position + length > cachedUntil && lacksPages(position, wanted)) {
      return -1;
    }
    if (way == Way.DONT_WAIT) {
      long count = read(address, length, position, RWF_NOWAIT);
      if (count >= 0 || Native.getLastError() == EAGAIN) {
        return count;
      }
      way = Way.NONE;
    }
    return Libc.pread(fd, address, length, position);
  }

  /** Reads bytes and leaves the cache as it is. All arguments are whole blocks of the disk. */
  long readPast(long address, int length, long position) {
    if (way == Way.DONT_CACHE) {
      return read(address, length, position, RWF_DONTCACHE);
    }
    int flags = Libc.fcntl(fd, F_GETFL, 0);
    if (flags < 0 || Libc.fcntl(fd, F_SETFL, flags | O_DIRECT) < 0) {
      return -1;
    }
    long count = Libc.pread(fd, address, length, position);
    Libc.fcntl(fd, F_SETFL, flags);
    return count;
  }

  long fileSize() {
    return Libc.lseek(fd, 0, SEEK_END);
  }

  /**
   * It asks for many pages at once, since even a cached page can set off the kernel's readahead.
   */
  private boolean lacksPages(long position, int wanted) {
    final int readable = 1;
    final int shared = 1;
    long start = position & -PAGE;
    long length = Math.min(position + wanted, fileSize()) - start;
    if (length <= 0) {
      return false;
    }
    byte[] pages = new byte[(int) ((length + PAGE - 1) / PAGE)];
    long mapping = Libc.mmap(0, length, readable, shared, fd, start);
    boolean listed = mapping != -1 && Libc.mincore(mapping, length, pages) == 0;
    if (mapping != -1) {
      Libc.munmap(mapping, length);
    }
    if (!listed) {
      way = Way.DONT_WAIT;
      return false;
    }
    for (byte page : pages) {
      if ((page & 1) == 0) {
        return true;
      }
    }
    cachedUntil = position + wanted;
    return false;
  }

  private long read(long address, int length, long position, int flags) {
    return Libc.preadv2(fd, new long[] {address, length}, 1, position, flags);
  }
}
