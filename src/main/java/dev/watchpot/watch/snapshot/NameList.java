package dev.watchpot.watch.snapshot;

import static java.util.stream.Collectors.groupingBy;

import dev.watchpot.base.path.Names;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A folder's names, sorted by their bytes. Immutable. They are packed into pages that versions of
 * the list share, so a new name in a huge folder costs one page.
 */
public final class NameList {
  static final int MAX_PAGE_SIZE = 1_024;
  public static final NameList EMPTY = new NameList(List.of());
  public static final NameList DOT = of(List.of(new byte[] {'.'}));

  /** Chooses by a position in each of two lists, which is -1 where a name is missing. */
  public interface Test {
    boolean test(int here, int there);
  }

  /** Receives a name's position in each of two lists, or -1 where it is missing. */
  public interface Pairing {
    void accept(int here, int there);
  }

  /** Some names end to end, and where each begins. */
  private static final class Page {
    final byte[] bytes;
    final int[] starts;

    Page(List<byte[]> sorted) {
      starts = new int[sorted.size() + 1];
      for (int i = 0; i < sorted.size(); i++) {
        starts[i + 1] = starts[i] + sorted.get(i).length;
      }
      bytes = new byte[starts[sorted.size()]];
      for (int i = 0; i < sorted.size(); i++) {
        System.arraycopy(sorted.get(i), 0, bytes, starts[i], starts[i + 1] - starts[i]);
      }
    }

    int compare(int index, byte[] other, int from, int to) {
      return NameList.compare(bytes, starts[index], starts[index + 1], other, from, to);
    }
  }

  private final Page[] pages;

  /** The position of each page's first name, and then the size. */
  private final int[] firsts;

  private NameList(List<Page> filled) {
    pages = filled.isEmpty() ? new Page[] {new Page(List.of())} : filled.toArray(new Page[0]);
    firsts = new int[pages.length + 1];
    for (int page = 0; page < pages.length; page++) {
      firsts[page + 1] = firsts[page] + pages[page].starts.length - 1;
    }
  }

  public static NameList of(List<byte[]> names) {
    return new NameList(pack(names));
  }

  /** Joins lists whose names follow each other, and keeps their pages. */
  static NameList join(List<NameList> parts) {
    return new NameList(parts.stream().flatMap(part -> Stream.of(part.pages)).toList());
  }

  /** Returns a list that also has these names. */
  public NameList with(Collection<String> more) {
    return edited(
        more.stream().filter(name -> indexOf(name) < 0).map(Names::encode).toList(), new BitSet());
  }

  /** Returns a list with further names, and without those at the removed positions. */
  public NameList edited(List<byte[]> added, BitSet removed) {
    if (added.isEmpty() && removed.isEmpty()) {
      return this;
    }
    Map<Integer, List<byte[]>> byPage =
        pages.length == 1
            ? Map.of(0, added)
            : added.stream().collect(groupingBy(name -> pageFor(name, name.length)));
    List<Page> next = new ArrayList<>();
    for (int page = 0; page < pages.length; page++) {
      if (!byPage.containsKey(page) && removed.get(firsts[page], firsts[page + 1]).isEmpty()) {
        next.add(pages[page]);
        continue;
      }
      List<byte[]> names = new ArrayList<>(byPage.getOrDefault(page, List.of()));
      for (int i = removed.nextClearBit(firsts[page]);
          i < firsts[page + 1];
          i = removed.nextClearBit(i + 1)) {
        names.add(raw(i));
      }
      next.addAll(pack(names));
    }
    return new NameList(next);
  }

  /** Sorts names, and spreads them evenly over as few pages as hold them. */
  private static List<Page> pack(List<byte[]> names) {
    byte[][] sorted = names.toArray(new byte[0][]);
    Arrays.sort(sorted, NameList::compare);
    List<byte[]> distinct = new ArrayList<>(sorted.length);
    for (int i = 0; i < sorted.length; i++) {
      if (i == 0 || compare(sorted[i], sorted[i - 1]) != 0) {
        distinct.add(sorted[i]);
      }
    }
    long size = distinct.size();
    long count = (size + MAX_PAGE_SIZE - 1) / MAX_PAGE_SIZE;
    List<Page> packed = new ArrayList<>();
    for (int page = 0; page < count; page++) {
      packed.add(
          new Page(
              distinct.subList((int) (size * page / count), (int) (size * (page + 1) / count))));
    }
    return packed;
  }

  static int compare(byte[] a, byte[] b) {
    return compare(a, 0, a.length, b, 0, b.length);
  }

  /** Names differ early, and then this is much quicker than {@link Arrays#compareUnsigned}. */
  private static int compare(byte[] a, int aFrom, int aTo, byte[] b, int bFrom, int bTo) {
    int shared = Math.min(aTo - aFrom, bTo - bFrom);
    for (int i = 0; i < shared; i++) {
      if (a[aFrom + i] != b[bFrom + i]) {
        return (a[aFrom + i] & 0xFF) - (b[bFrom + i] & 0xFF);
      }
    }
    return (aTo - aFrom) - (bTo - bFrom);
  }

  public int size() {
    return firsts[pages.length];
  }

  /**
   * Returns the array that holds a name among others, so that a system call needs no copy of it.
   */
  public byte[] bytes(int index) {
    return pages[pageOf(index)].bytes;
  }

  public int start(int index) {
    int page = pageOf(index);
    return pages[page].starts[index - firsts[page]];
  }

  public int end(int index) {
    int page = pageOf(index);
    return pages[page].starts[index - firsts[page] + 1];
  }

  public String name(int index) {
    return Names.decode(bytes(index), start(index), end(index));
  }

  byte[] raw(int index) {
    return Arrays.copyOfRange(bytes(index), start(index), end(index));
  }

  public int indexOf(String name) {
    byte[] raw = Names.encode(name);
    return indexOf(raw, raw.length);
  }

  /** Returns the position of a name, or -1. */
  public int indexOf(byte[] name, int length) {
    int page = pageFor(name, length);
    Page names = pages[page];
    int low = 0;
    int high = names.starts.length - 2;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int order = names.compare(middle, name, 0, length);
      if (order == 0) {
        return firsts[page] + middle;
      } else if (order < 0) {
        low = middle + 1;
      } else {
        high = middle - 1;
      }
    }
    return -1;
  }

  /** Returns the page that has a name, or would get it. */
  private int pageFor(byte[] name, int length) {
    int low = 0;
    int high = pages.length - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (pages[middle].compare(0, name, 0, length) <= 0) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  int pages() {
    return pages.length;
  }

  int pageOf(int index) {
    return pages.length == 1 ? 0 : laterPageOf(index);
  }

  private int laterPageOf(int index) {
    int found = Arrays.binarySearch(firsts, index);
    return found >= 0 ? found : -found - 2;
  }

  /** Returns the position of a page's first name. After the last page, that is the size. */
  int first(int page) {
    return firsts[page];
  }

  boolean samePage(int page, NameList other, int there) {
    return Arrays.equals(pages[page].starts, other.pages[there].starts)
        && Arrays.equals(pages[page].bytes, other.pages[there].bytes);
  }

  public boolean sameAs(NameList other) {
    return size() == other.size()
        && IntStream.range(0, size()).allMatch(i -> Arrays.equals(raw(i), other.raw(i)));
  }

  /**
   * Goes through the names of both lists in order.
   *
   * @param skipPage is asked, with their numbers, whether to leave out two pages that have the same
   *     names
   */
  public void merge(NameList other, Test skipPage, Pairing pairing) {
    int i = 0;
    int j = 0;
    while (i < size() && j < other.size()) {
      int page = pageOf(i);
      int there = other.pageOf(j);
      if (i == firsts[page] && j == other.firsts[there] && samePage(page, other, there)) {
        int count = skipPage.test(page, there) ? 0 : firsts[page + 1] - i;
        for (int k = 0; k < count; k++) {
          pairing.accept(i + k, j + k);
        }
        i = firsts[page + 1];
        j = other.firsts[there + 1];
      } else {
        int[] starts = other.pages[there].starts;
        int at = j - other.firsts[there];
        int order =
            pages[page].compare(
                i - firsts[page], other.pages[there].bytes, starts[at], starts[at + 1]);
        pairing.accept(order <= 0 ? i++ : -1, order >= 0 ? j++ : -1);
      }
    }
    while (i < size() || j < other.size()) {
      pairing.accept(i < size() ? i++ : -1, j < other.size() ? j++ : -1);
    }
  }
}
