package dev.watchpot.watch.pending;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.NameList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A map from paths to values that stays small when a whole tree is in it. It packs names as a
 * snapshot does, and equal values share one object. An entry then takes about 25 bytes, where a
 * {@link HashMap} needs 180. Thread-safe.
 */
public final class PathMap<V> implements Iterable<Map.Entry<String, V>> {
  private static final int MAX_UNPACKED = 4_096;

  /** The entries of one folder. It is never changed, so copies of the map can share it. */
  private record Packed<V>(NameList names, List<V> values) {}

  private final Packed<V> none = new Packed<>(NameList.EMPTY, List.of());

  @GuardedBy("this")
  private final Map<String, Packed<V>> byFolder;

  @GuardedBy("this")
  private final Map<String, V> unpacked = new HashMap<>();

  public PathMap() {
    this(Map.of());
  }

  private PathMap(Map<String, Packed<V>> byFolder) {
    this.byFolder = new HashMap<>(byFolder);
  }

  public synchronized @Nullable V get(String path) {
    V value = unpacked.get(path);
    if (value != null || byFolder.isEmpty()) {
      return value;
    }
    Packed<V> folder = byFolder.getOrDefault(Pathnames.parent(path), none);
    int index = folder.names().indexOf(Pathnames.name(path));
    return index < 0 ? null : folder.values().get(index);
  }

  public synchronized void put(String path, V value) {
    unpacked.put(path, value);
    if (unpacked.size() > MAX_UNPACKED) {
      pack();
    }
  }

  public synchronized boolean isEmpty() {
    return byFolder.isEmpty() && unpacked.isEmpty();
  }

  /** Returns the entries as they are at this moment. */
  public synchronized Stream<Map.Entry<String, V>> entries() {
    pack();
    return new HashMap<>(byFolder)
        .entrySet().stream()
            .flatMap(
                folder ->
                    IntStream.range(0, folder.getValue().names().size())
                        .mapToObj(
                            i ->
                                Map.entry(
                                    Pathnames.child(
                                        folder.getKey(), folder.getValue().names().name(i)),
                                    folder.getValue().values().get(i))));
  }

  @Override
  public Iterator<Map.Entry<String, V>> iterator() {
    return entries().iterator();
  }

  synchronized Stream<V> values() {
    pack();
    return List.copyOf(byFolder.values()).stream().flatMap(folder -> folder.values().stream());
  }

  /** Returns the folders that hold the paths. */
  synchronized Set<String> folders() {
    pack();
    return new HashSet<>(byFolder.keySet());
  }

  synchronized PathMap<V> copy() {
    pack();
    return new PathMap<>(byFolder);
  }

  @GuardedBy("this")
  private void pack() {
    Map<V, V> distinct = new HashMap<>();
    Map<String, Map<String, V>> added = new HashMap<>();
    unpacked.forEach(
        (path, value) ->
            added
                .computeIfAbsent(Pathnames.parent(path), folder -> new HashMap<>())
                .put(Pathnames.name(path), distinct.computeIfAbsent(value, same -> same)));
    unpacked.clear();
    for (Map.Entry<String, Map<String, V>> folder : added.entrySet()) {
      byFolder.put(
          folder.getKey(), with(byFolder.getOrDefault(folder.getKey(), none), folder.getValue()));
    }
  }

  private static <V> Packed<V> with(Packed<V> old, Map<String, V> added) {
    NameList names = old.names().with(added.keySet());
    List<V> values = new ArrayList<>(names.size());
    names.merge(
        old.names(),
        (page, there) -> false,
        (i, j) ->
            values.add(j < 0 ? requireNonNull(added.get(names.name(i))) : old.values().get(j)));
    added.forEach((name, value) -> values.set(names.indexOf(name), value));
    return new Packed<>(names, values);
  }
}
