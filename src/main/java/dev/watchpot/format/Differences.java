package dev.watchpot.format;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says how the properties of an entry differ between two moments, such as "mode 0644 -> 0600". */
public record Differences(Stat before, Attributes old, Stat after, Attributes now) {
  /** Returns those of an event that tells of both moments. */
  public static Optional<Differences> of(Event event) {
    return event
        .before()
        .flatMap(
            before ->
                event
                    .after()
                    .map(
                        after ->
                            new Differences(
                                before, event.attributesBefore(), after, event.attributesAfter())));
  }

  /** Returns the differences from this one's start to the end of a later one. */
  public Differences followedBy(Differences later) {
    return new Differences(before, old, later.after, later.now);
  }

  /**
   * Returns the text for a property of {@link Event#changed}, unless it has none, or is as it was.
   */
  public Optional<String> text(String property) {
    return switch (property) {
      case "size" -> arrow("size", before.size(), after.size());
      case "mode" -> arrow("mode", EventJson.mode(before), EventJson.mode(after));
      case "uid" -> account("owner", old.owner(), before.uid(), now.owner(), after.uid());
      case "gid" -> account("group", old.group(), before.gid(), now.group(), after.gid());
      case "capabilities" ->
          arrow(
              "capabilities",
              requireNonNullElse(old.capabilities(), "none"),
              requireNonNullElse(now.capabilities(), "none"));
      case "acl" -> items("acl", old.acl(), now.acl(), List.of());
      case "flags" -> items("flags", old.flags(), now.flags(), List.of());
      case "xattrs" ->
          items("xattrs", old.xattrs().keySet(), now.xattrs().keySet(), editedXattrs());
      case "target" ->
          Optional.ofNullable(after.target())
              .filter(target -> !target.equals(before.target()))
              .map(
                  target ->
                      "now leads to "
                          + target
                          + (before.target() == null ? "" : " instead of " + before.target()));
      default -> Optional.empty();
    };
  }

  private static Optional<String> arrow(String name, Object was, Object is) {
    return was.equals(is) ? Optional.empty() : Optional.of(name + " " + was + " -> " + is);
  }

  /**
   * The numbers decide, since two accounts can have one name, and a name may be missing for a
   * moment.
   */
  private static Optional<String> account(
      String kind, @Nullable String oldName, long oldId, @Nullable String name, long id) {
    return oldId == id
        ? Optional.empty()
        : Optional.of(
            kind
                + " "
                + requireNonNullElse(oldName, oldId)
                + " -> "
                + requireNonNullElse(name, id));
  }

  private static Optional<String> items(
      String name, Collection<String> was, Collection<String> is, List<String> edited) {
    String text = without(" ", edited, List.of()) + without(" +", is, was) + without(" -", was, is);
    return text.isEmpty() ? Optional.empty() : Optional.of(name + text);
  }

  private List<String> editedXattrs() {
    return now.xattrs().keySet().stream()
        .filter(
            name ->
                old.xattrs().containsKey(name)
                    && !Objects.equals(old.xattrs().get(name), now.xattrs().get(name)))
        .toList();
  }

  private static String without(String sign, Collection<String> items, Collection<String> others) {
    return items.stream()
        .filter(item -> !others.contains(item))
        .map(item -> sign + item)
        .collect(joining());
  }
}
