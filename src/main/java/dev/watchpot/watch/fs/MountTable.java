package dev.watchpot.watch.fs;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.MountPoint;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The mounts that can be seen at one moment. Reading them touches none, so it cannot hang. */
public final class MountTable {
  public static final MountTable NONE = new MountTable("");

  /**
   * A mounted file system.
   *
   * @param trigger whether it is only the place where an automounter would mount one
   */
  public record Mount(String id, String device, MountPoint point, Traits traits, boolean trigger) {}

  private record Row(
      String id,
      String parent,
      String device,
      String root,
      String point,
      String type,
      String source,
      String options) {}

  private static final Mount UNKNOWN =
      new Mount(
          "",
          "",
          new MountPoint(Pathnames.TOP, "", 0, MountPoint.Kind.LASTING),
          Traits.LOCAL,
          false);
  private static volatile MountTable latest = NONE;

  private final String text;
  private final Map<String, Mount> byPoint = new HashMap<>();
  private final Set<String> above;

  /** Parses the text of {@code /proc/self/mountinfo}. */
  public MountTable(String text) {
    this.text = text;
    List<Row> rows =
        Stream.of(text.split("\n", -1))
            .map(line -> List.of(line.split(" ", -1)))
            .filter(words -> words.indexOf("-") > 4 && words.size() > words.indexOf("-") + 3)
            .map(MountTable::row)
            .toList();
    Set<String> ids = rows.stream().map(Row::id).collect(toSet());
    Map<Boolean, List<Row>> hasParent =
        rows.stream()
            .collect(
                Collectors.partitioningBy(
                    row -> ids.contains(row.parent()) && !row.parent().equals(row.id())));
    Map<String, List<Row>> children =
        requireNonNull(hasParent.get(true)).stream().collect(groupingBy(Row::parent));
    requireNonNull(hasParent.get(false)).forEach(top -> add(top, null, UNKNOWN, children));
    above = Pathnames.namesByFolder(byPoint.keySet()).keySet();
  }

  /** Returns this process's table, which is empty where there is no {@code /proc}. */
  public static MountTable read() {
    try (var in = new FileInputStream("/proc/self/mountinfo")) {
      var bytes = new ByteArrayOutputStream();
      in.transferTo(bytes);
      String text = Names.decode(bytes.toByteArray());
      MountTable known = latest;
      MountTable current = known.text.equals(text) ? known : new MountTable(text);
      latest = current;
      return current;
    } catch (IOException e) {
      return latest;
    }
  }

  public List<Mount> all() {
    return List.copyOf(byPoint.values());
  }

  /** Returns the mount at exactly this path. */
  public @Nullable Mount at(String path) {
    return byPoint.get(path);
  }

  /** Returns the mount that a path without links lies on. */
  public Mount holding(String path) {
    Mount mount = byPoint.getOrDefault(Pathnames.TOP, UNKNOWN);
    // From the top, since mounts lie high and a path can be very deep.
    String at = Pathnames.TOP;
    while (above.contains(at) && at.length() < path.length()) {
      int slash = path.indexOf('/', at.length() + 1);
      at = slash < 0 ? path : path.substring(0, slash);
      mount = byPoint.getOrDefault(at, mount);
    }
    return mount;
  }

  /** Returns whether there is a mount point anywhere below this folder. */
  public boolean anyBelow(String folder) {
    return above.contains(folder);
  }

  /** Returns whether a mount that is worth waiting for has gone, even from the top of a stack. */
  public boolean lacks(MountPoint old) {
    if (old.kind() == MountPoint.Kind.TEMPORARY || old.path().equals(Pathnames.TOP)) {
      return false;
    }
    Mount now = at(old.path());
    return now == null
        || now.traits().has(Trait.AUTOMOUNTS)
        || (now.point().height() < old.height() && !now.point().source().equals(old.source()));
  }

  /** Adds a mount and those on it, but none that a later one hides. */
  private void add(Row row, @Nullable Row parent, Mount beneath, Map<String, List<Row>> children) {
    Mount mount = beneath;
    if (parent == null || !isBoundOntoItself(row, parent)) {
      Traits traits = Traits.of(row.type());
      boolean stacked = beneath.point().path().equals(row.point());
      MountPoint.Kind kind =
          traits.has(Trait.TEMPORARY)
              ? MountPoint.Kind.TEMPORARY
              : beneath.traits().has(Trait.AUTOMOUNTS)
                  ? MountPoint.Kind.AUTOMOUNTED
                  : MountPoint.Kind.LASTING;
      var point =
          new MountPoint(
              row.point(),
              row.source() + " " + row.root(),
              stacked ? beneath.point().height() + 1 : 1,
              kind);
      mount =
          new Mount(
              row.id(),
              row.device(),
              point,
              traits,
              traits.has(Trait.AUTOMOUNTS) && !row.options().contains("indirect"));
      byPoint.put(row.point(), mount);
    }
    List<Row> own = children.getOrDefault(row.id(), List.of());
    // A mount on top of the root is not seen by a process that was running before, so it hides
    // nothing.
    Set<String> points =
        own.stream().map(Row::point).filter(point -> !point.equals(Pathnames.TOP)).collect(toSet());
    for (Row child : own) {
      if (!Pathnames.withinAny(Pathnames.parent(child.point()), points)) {
        add(child, row, mount, children);
      }
    }
  }

  private static Row row(List<String> words) {
    int dash = words.indexOf("-");
    return new Row(
        words.get(0),
        words.get(1),
        words.get(2),
        unescape(words.get(3)),
        unescape(words.get(4)),
        words.get(dash + 1),
        words.get(dash + 2),
        words.get(dash + 3));
  }

  /** Such mounts come and go with systemd's sandbox, and hide nothing when they do. */
  private static boolean isBoundOntoItself(Row row, Row parent) {
    return parent.device().equals(row.device())
        && Pathnames.within(row.point(), parent.point())
        && Pathnames.split(row.root())
            .equals(
                Pathnames.split(
                    parent.root() + "/" + row.point().substring(parent.point().length())));
  }

  private static String unescape(String field) {
    return field
        .replace("\\040", " ")
        .replace("\\011", "\t")
        .replace("\\012", "\n")
        .replace("\\134", "\\");
  }
}
