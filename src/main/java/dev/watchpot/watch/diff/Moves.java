package dev.watchpot.watch.diff;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the moves: it pairs entries that have gone with new ones that are the same file. When in
 * doubt, it pairs nothing.
 */
final class Moves {

  /** The detail is empty, unless it is needed to tell one file's several paths apart. */
  private record Identity(long inode, long birth, int type, String subvolume, String detail) {}

  /**
   * The gone and the new entries that have one identity. They are a move only if there is one of
   * each.
   */
  private static final class Candidates {
    final Located went;
    @Nullable Located come;
    int departures;
    int arrivals;

    Candidates(Located went) {
      this.went = went;
    }
  }

  /**
   * With hard links or bind mounts, one file has several paths. These details tell them apart, and
   * each is tried on what the ones before it left unpaired.
   */
  private static final List<Function<Located, String>> DETAILS =
      List.of(
          half -> "",
          half -> half.parent().via(),
          Located::name,
          half -> half.parent().via() + "\0" + half.name());

  private final Map<Located, Located> origins = new HashMap<>();
  private final Set<Located> taken = new HashSet<>();

  private Moves() {}

  /** Returns, for an arrival, the departure that is its other half. */
  static IdentityHashMap<Located, Located> origins(
      List<Located> departures, List<Located> arrivals) {
    var origins = new IdentityHashMap<Located, Located>();
    if (departures.isEmpty() || arrivals.isEmpty()) {
      return origins;
    }
    // It takes one inode at a time, so that a huge move needs no table of all its entries.
    List<Located> went = departures.stream().sorted(comparingLong(Located::inode)).toList();
    List<Located> come = arrivals.stream().sorted(comparingLong(Located::inode)).toList();
    for (int i = 0, j = 0; i < went.size() && j < come.size(); ) {
      long inode = Math.min(went.get(i).inode(), come.get(j).inode());
      List<Located> wentWithIt = withInode(went, i, inode);
      List<Located> comeWithIt = withInode(come, j, inode);
      new Moves().pair(wentWithIt, comeWithIt).forEach(origins::put);
      i += wentWithIt.size();
      j += comeWithIt.size();
    }
    return origins;
  }

  private static List<Located> withInode(List<Located> sorted, int from, long inode) {
    int to = from;
    while (to < sorted.size() && sorted.get(to).inode() == inode) {
      to++;
    }
    return sorted.subList(from, to);
  }

  private Map<Located, Located> pair(List<Located> departures, List<Located> arrivals) {
    DETAILS.forEach(detail -> pair(departures, arrivals, detail, Metadata::birth));
    // To rename a file of an overlay's lower layer copies it, which gives it another birth time.
    pair(
        departures,
        arrivals,
        DETAILS.get(0),
        meta -> meta.has(Metadata.UNSTABLE_BIRTH) ? 0 : meta.birth());
    return origins;
  }

  private void pair(
      List<Located> departures,
      List<Located> arrivals,
      Function<Located, String> detail,
      ToLongFunction<Metadata> birth) {
    if (origins.size() == departures.size() || origins.size() == arrivals.size()) {
      return;
    }
    Function<Located, Identity> identity =
        half -> {
          Metadata meta = half.entry().meta();
          String own = meta.has(Metadata.SUBVOLUME) ? half.entry().value() : null;
          return new Identity(
              meta.inode(),
              birth.applyAsLong(meta),
              meta.mode() & Metadata.TYPE,
              requireNonNullElse(own, half.parent().subvolume()),
              detail.apply(half));
        };
    Map<Identity, Candidates> all = new HashMap<>(departures.size() * 2);
    for (Located half : departures) {
      if (!taken.contains(half)) {
        all.computeIfAbsent(identity.apply(half), same -> new Candidates(half)).departures++;
      }
    }
    for (Located half : arrivals) {
      Candidates same = origins.containsKey(half) ? null : all.get(identity.apply(half));
      if (same != null) {
        same.come = half;
        same.arrivals++;
      }
    }
    all.forEach(
        (same, halves) -> {
          Located come = halves.come;
          if (come != null
              && halves.departures == 1
              && halves.arrivals == 1
              && same.inode() != 0
              && (same.birth() != 0 || looksTheSame(halves.went.entry(), come.entry()))) {
            origins.put(come, halves.went);
            taken.add(halves.went);
          }
        });
  }

  /** An inode number is handed out again at once; without a birth time, more has to agree. */
  private static boolean looksTheSame(Entry before, Entry after) {
    Metadata old = before.meta();
    Metadata now = after.meta();
    if (after.isFolder()) {
      boolean sameNames =
          before.child() != null
              && after.child() != null
              && after.child().size() > 0
              && before.child().names().sameAs(after.child().names());
      return sameNames || old.sameMtime(now);
    }
    boolean otherContent =
        before.value() != null && after.value() != null && !before.value().equals(after.value());
    return old.size() == now.size() && old.sameMtime(now) && !otherContent;
  }
}
