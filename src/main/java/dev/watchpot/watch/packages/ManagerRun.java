package dev.watchpot.watch.packages;

import static java.util.concurrent.TimeUnit.HOURS;
import static java.util.stream.Collectors.groupingBy;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.format.UtcTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One run of the package manager: its time, and what it has done to each package. Thread-safe. */
final class ManagerRun {
  /**
   * Nothing records when a run began, and Watchpot may notice it late. So this much time before
   * counts too.
   */
  private static final long BEFORE_MILLIS = HOURS.toMillis(1);

  /** The lock is looked at twice a second, and a script may write until it is released. */
  private static final long AFTER_MILLIS = 2_000;

  private final String id;

  @GuardedBy("this")
  private long from;

  @GuardedBy("this")
  private long until;

  @GuardedBy("this")
  private @Nullable Map<String, InstalledPackage> before;

  private volatile Map<String, String> actions = Map.of();

  ManagerRun(long millis) {
    id = UtcTime.millis(Instant.ofEpochMilli(millis));
    from = millis;
    until = millis;
  }

  String id() {
    return id;
  }

  /** Notes that the package manager was running at this time. */
  synchronized void ranAt(long millis) {
    from = Math.min(from, millis);
    until = Math.max(until, millis);
  }

  synchronized boolean covers(long millis) {
    return millis >= from - BEFORE_MILLIS && millis <= until + AFTER_MILLIS;
  }

  synchronized boolean isLongAfter(long millis) {
    return millis < from - BEFORE_MILLIS;
  }

  /** Returns such as "upgraded", if this run has changed the package. */
  Optional<String> action(String name) {
    return Optional.ofNullable(actions.get(name));
  }

  boolean hasChangedAny(Predicate<String> names) {
    return actions.keySet().stream().anyMatch(names);
  }

  /** Takes a change of the database. The first {@code old} one is what the run began with. */
  synchronized void update(Map<String, InstalledPackage> old, Map<String, InstalledPackage> now) {
    before = before == null ? old : before;
    Map<String, List<InstalledPackage>> was = byName(before);
    Map<String, List<InstalledPackage>> is = byName(now);
    Map<String, String> found = new HashMap<>();
    was.keySet().stream()
        .filter(name -> !is.containsKey(name))
        .forEach(name -> found.put(name, "removed"));
    is.forEach(
        (name, copies) ->
            action(was.getOrDefault(name, List.of()), copies)
                .ifPresent(action -> found.put(name, action)));
    actions = found;
  }

  /** A name can have several copies: one for each architecture, or with rpm several kernels. */
  private Optional<String> action(List<InstalledPackage> was, List<InstalledPackage> is) {
    List<InstalledPackage> old = was.stream().filter(one -> !one.removed()).toList();
    List<InstalledPackage> now = is.stream().filter(one -> !one.removed()).toList();
    if (now.size() != old.size() || now.isEmpty()) {
      return now.size() == old.size()
          ? Optional.empty()
          : Optional.of(now.size() > old.size() ? "installed" : "removed");
    }
    String previous = newest(old);
    String newest = newest(now);
    if (!previous.equals(newest)) {
      return Optional.of(VersionOrder.isOlder(newest, previous) ? "downgraded" : "upgraded");
    }
    // A new diversion changes the stamps of all packages, so the time has to agree too.
    boolean isUnpackedAgain =
        now.stream()
            .anyMatch(
                one ->
                    covers(one.unpackedMillis())
                        && old.stream()
                            .noneMatch(
                                other ->
                                    other.stamp() == one.stamp()
                                        || other.unpackedMillis() == one.unpackedMillis()));
    return isUnpackedAgain ? Optional.of("reinstalled") : Optional.empty();
  }

  private static String newest(List<InstalledPackage> copies) {
    return copies.stream()
        .map(InstalledPackage::version)
        .reduce((one, other) -> VersionOrder.isOlder(one, other) ? other : one)
        .orElseThrow();
  }

  private static Map<String, List<InstalledPackage>> byName(
      Map<String, InstalledPackage> packages) {
    return packages.values().stream().collect(groupingBy(InstalledPackage::name));
  }
}
