package dev.watchpot.watch.scan;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.LinkTarget;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a folder is: by its watched name, without links, and on what kind of file system. */
final class Location implements Supplier<String> {
  /**
   * Beyond this length, a folder does not store its path. The paths of a deep tree would take
   * memory by the square of its depth.
   */
  private static final int LONG_PATH = 1_024;

  private final Scope scope;
  private final @Nullable Location parent;
  private final String name;
  private final @Nullable String path;
  private final @Nullable String real;
  private final Traits traits;
  private final boolean listed;
  private final boolean mountsBelow;
  private Scope.@Nullable Place place;

  private Location(Scope scope, MountTable mounts) {
    this.scope = scope;
    parent = null;
    name = "";
    path = Pathnames.TOP;
    real = Pathnames.TOP;
    traits = mounts.holding(Pathnames.TOP).traits();
    listed = scope.place(Pathnames.TOP).isListed();
    mountsBelow = mounts.anyBelow(Pathnames.TOP);
  }

  private Location(Location parent, String name, Entry folder, MountTable mounts) {
    LinkTarget target = folder.target();
    this.parent = parent;
    this.name = name;
    scope = parent.scope;
    path = below(parent.path, name);
    real =
        target != null
            ? target.real()
            : Objects.equals(parent.real, parent.path) ? path : below(parent.real, name);
    traits = target == null ? parent.traits : mounts.holding(target.real()).traits();
    listed = folder.meta().has(Scope.LISTED);
    mountsBelow = (parent.mountsBelow || target != null) && mounts.anyBelow(spell(one -> one.real));
  }

  static Location top(Scope scope, MountTable mounts) {
    return new Location(scope, mounts);
  }

  Location child(String childName, Entry folder, MountTable mounts) {
    return new Location(this, childName, folder, mounts);
  }

  Scope scope() {
    return scope;
  }

  String name() {
    return name;
  }

  String path() {
    return path != null ? path : spell(one -> one.path);
  }

  @Override
  public String get() {
    return path();
  }

  String real() {
    return real != null ? real : spell(one -> one.real);
  }

  /** Returns whether it is better opened from its parent than by its path. */
  boolean isDeep() {
    return real == null;
  }

  Traits traits() {
    return traits;
  }

  boolean isListed() {
    return listed;
  }

  boolean hasMountsBelow() {
    return mountsBelow;
  }

  /** An idle sweep never asks, and so matches no patterns. */
  synchronized Scope.Place place() {
    if (place == null) {
      place = parent == null ? scope.place(Pathnames.TOP) : parent.place().child(name);
    }
    return place;
  }

  /** Returns whether to follow a link to {@code target} would lead back here. */
  boolean wouldLoop(String target) {
    return listed
        && (Pathnames.within(real(), target) || (parent != null && parent.wouldLoop(target)));
  }

  private static @Nullable String below(@Nullable String folder, String name) {
    return folder == null || folder.length() > LONG_PATH ? null : Pathnames.child(folder, name);
  }

  private String spell(Function<Location, @Nullable String> known) {
    Deque<String> names = new ArrayDeque<>();
    Location at = this;
    for (; known.apply(at) == null; at = requireNonNull(at.parent)) {
      names.push(at.name);
    }
    names.push(requireNonNull(known.apply(at)));
    return String.join("/", names);
  }
}
