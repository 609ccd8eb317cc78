package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.PackageCheck.Verdict;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.LongStream;

/**
 * What a database lists, and what it has ceased to list.
 *
 * @param source the database's folder
 * @param dropped the newest first
 */
record Listing(String source, Map<String, InstalledPackage> packages, List<Dropped> dropped) {
  static final Listing NONE = new Listing("", Map.of(), List.of());

  private static final int MAX_DROPPED_PLACES = 250_000;
  private static final int MAX_DROPPED_PACKAGES = 5_000;

  /** Only a folder has more owners than this, and those all say the same of it. */
  private static final int MAX_OWNERS = 8;

  /** A package with the places that it no longer listed at {@code millis}. */
  record Dropped(InstalledPackage former, long millis) {}

  boolean hasSameVersions(Listing other) {
    return versions().equals(other.versions());
  }

  private Set<String> versions() {
    return packages.values().stream()
        .map(one -> one.key() + " " + one.version() + " " + one.stamp())
        .collect(toSet());
  }

  /**
   * Returns the packages that list a place, or that listed it until they were removed or upgraded.
   */
  List<InstalledPackage> owners(String place) {
    long hash = PathHashes.hash(place);
    List<InstalledPackage> owners =
        packages.values().stream().filter(one -> one.places().has(hash)).toList();
    return owners.isEmpty()
        ? dropped.stream().map(Dropped::former).filter(one -> one.places().has(hash)).toList()
        : owners;
  }

  /** Returns the listing that follows this one, for a database written at {@code millis}. */
  Listing next(Map<String, InstalledPackage> now, long millis) {
    Map<String, InstalledPackage> byName = new HashMap<>();
    now.values().stream()
        .filter(one -> !packages.containsKey(one.key()))
        .forEach(one -> byName.put(one.name(), one));
    List<Dropped> all = new ArrayList<>();
    int places = 0;
    for (InstalledPackage old : packages.values()) {
      // With rpm, each version has a key of its own.
      InstalledPackage successor = now.getOrDefault(old.key(), byName.get(old.name()));
      PathHashes gone =
          successor == null
              ? old.places()
              : successor.places().equals(old.places())
                  ? PathHashes.NONE
                  : old.places().without(successor.places());
      if (gone.size() > 0) {
        InstalledPackage named = successor == null ? old : successor;
        all.add(
            new Dropped(
                new InstalledPackage(named.key(), named.name(), named.version(), 0, gone), millis));
        places += gone.size();
      }
    }
    for (Dropped older : dropped) {
      if (places < MAX_DROPPED_PLACES && all.size() < MAX_DROPPED_PACKAGES) {
        all.add(older);
        places += older.former().places().size();
      }
    }
    return new Listing(source, now, all);
  }

  /** Returns what is said of each of {@code places}. One that nothing lists has no claims. */
  Map<String, List<Claim>> claims(PackageRoot root, PackageDatabase database, Set<String> places)
      throws IOException {
    Map<Long, String> byHash = new HashMap<>();
    Map<String, List<Claim>> claims = new HashMap<>();
    LongStream.Builder hashes = LongStream.builder();
    for (String place : places) {
      byHash.put(PathHashes.hash(place), place);
      hashes.add(PathHashes.hash(place));
      claims.put(place, new ArrayList<>(1));
    }
    PathHashes asked = PathHashes.of(hashes);
    BiConsumer<String, Claim> sink = (place, claim) -> requireNonNull(claims.get(place)).add(claim);
    Map<String, Integer> owners = new HashMap<>();
    Map<InstalledPackage, Set<String>> wanted = new LinkedHashMap<>();
    for (InstalledPackage one : packages.values()) {
      one.places()
          .shared(
              asked,
              hash -> {
                String place = requireNonNull(byHash.get(hash));
                int count = owners.merge(place, 1, Integer::sum);
                if (!database.isIntact(one.key())) {
                  sink.accept(place, new Claim.Doubtful(one));
                } else if (count <= MAX_OWNERS) {
                  wanted.computeIfAbsent(one, unused -> new HashSet<>()).add(place);
                }
              });
    }
    if (!wanted.isEmpty()) {
      database.claims(root, wanted, sink);
    }
    for (Dropped one : dropped) {
      InstalledPackage current = packages.get(one.former().key());
      Verdict whenGone =
          current == null || database.isIntact(current.key()) ? Verdict.MATCHES : Verdict.UNKNOWN;
      one.former()
          .places()
          .shared(
              asked,
              hash -> {
                String place = requireNonNull(byHash.get(hash));
                if (owners.putIfAbsent(place, 1) == null) {
                  sink.accept(
                      place,
                      new Claim.Former(
                          current == null ? one.former() : current, one.millis(), whenGone));
                }
              });
    }
    return claims;
  }
}
