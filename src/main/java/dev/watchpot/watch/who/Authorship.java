package dev.watchpot.watch.who;

import dev.watchpot.api.Author;
import java.util.List;

/**
 * Who made one change.
 *
 * @param complete whether nobody else can have had a part in it
 */
public record Authorship(List<Author> by, boolean complete) {
  public static final Authorship NOBODY = new Authorship(List.of(), false);

  Authorship incomplete() {
    return new Authorship(by, false);
  }
}
