package dev.watchpot.state;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.pattern.Spelling;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys {@code only} and {@code exclude}. They choose among changes, and never leave out an
 * alarm.
 */
public final class ChangeFilter {
  public static final ChangeFilter NONE = new ChangeFilter(Set.of(), List.of());

  private final Set<Only> only;
  private final List<String> exclude;
  private final Patterns patterns;

  /** An empty {@code only} takes every kind of change. */
  public ChangeFilter(Set<Only> only, List<String> exclude) {
    this.only = only;
    this.exclude = exclude;
    patterns = new Patterns(exclude, Spelling.ANY_ACCENTS);
  }

  public Set<Only> only() {
    return only;
  }

  List<String> exclude() {
    return exclude;
  }

  boolean takesAll() {
    return only.isEmpty() && exclude.isEmpty();
  }

  boolean takes(Event event) {
    if (takesAll() || !event.type().isChange()) {
      return true;
    }
    boolean isWanted = only.isEmpty() || only.stream().anyMatch(kind -> kind.holdsFor(event));
    return isWanted && (event.notable() || !isExcluded(event));
  }

  /** A move is left out only if both of its ends are. */
  private boolean isExcluded(Event event) {
    boolean isFolder = event.kind().equals(Optional.of(Event.Kind.DIRECTORY));
    return Stream.concat(Stream.of(event.path()), event.from().stream())
        .allMatch(path -> excludes(Pathnames.of(path), Pathnames.of(event.root()), isFolder));
  }

  public boolean excludes(String path, String watched, boolean isFolder) {
    return patterns.matchesAtOrAbove(path, watched, isFolder).anyMatch(patterns::selects);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChangeFilter filter
        && only.equals(filter.only)
        && exclude.equals(filter.exclude);
  }

  @Override
  public int hashCode() {
    return Objects.hash(only, exclude);
  }
}
