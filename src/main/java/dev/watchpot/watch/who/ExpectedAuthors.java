package dev.watchpot.watch.who;

import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Decides by a listener's {@code not-by} whether a change was made by those who are expected to.
 */
public final class ExpectedAuthors {
  private ExpectedAuthors() {}

  /** Returns an entry, or throws an {@link IllegalArgumentException} that says why it is none. */
  public static String checked(String text) {
    String entry = text.strip().replaceFirst("^(user|unit): +", "$1:");
    if (!entry.matches("(user:|unit:|/).+")) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not like user:deploy, unit:puppet.service or /usr/bin/dpkg; a process's name will not do, since any process can choose its own");
    }
    return entry;
  }

  /** Returns whether every author of an event was seen, and matches an entry. */
  public static boolean covers(Set<String> entries, Event event) {
    List<Author> authors = event.by();
    return event.byComplete()
        && !authors.isEmpty()
        && authors.stream().allMatch(author -> !Collections.disjoint(entries, traits(author)));
  }

  /** Returns all the entries that match an author. */
  static Set<String> traits(Author author) {
    Set<String> traits = new HashSet<>(author.parentPrograms());
    author.program().ifPresent(traits::add);
    author.user().ifPresent(user -> traits.add("user:" + user));
    author.uid().ifPresent(uid -> traits.add("user:" + uid));
    author
        .unit()
        .ifPresent(
            unit ->
                Collections.addAll(
                    traits, "unit:" + unit, "unit:" + unit.replaceFirst("\\.service$", "")));
    return traits;
  }
}
