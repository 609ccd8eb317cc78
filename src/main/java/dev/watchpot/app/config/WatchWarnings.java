package dev.watchpot.app.config;

import dev.watchpot.api.Watch;
import java.util.List;

/** Points out the settings of a watch that are valid, but will not do what was meant. */
record WatchWarnings(Watch watch, Section own, Section defaults) {
  void check() {
    checkOrder("include", watch.include());
    // A leading ! may take back a pattern from one of the files.
    if (sourceOf(ExcludeFiles.KEY).node(ExcludeFiles.KEY).isEmpty()) {
      checkOrder("exclude", watch.exclude());
    }
    checkWhenBored();
    checkAnchors("include", watch.include());
    checkAnchors("exclude", watch.exclude());
    checkAnchors("sensitive", watch.sensitive());
  }

  /**
   * Warns of a ! that has nothing to take back. In {@code sensitive} it has the built-in places, so
   * that key is not checked.
   */
  private void checkOrder(String key, List<String> patterns) {
    PatternWarnings.aboutList(key, patterns).ifPresent(warning -> sourceOf(key).warn(key, warning));
  }

  private void checkWhenBored() {
    Section section = sourceOf("when-bored");
    if (section.mentions("when-bored")
        && section.node("when-bored").isEmpty()
        && watch.whenBored() == Watch.WhenBored.STOP
        && !watch.boredAfter().equals(Watch.NEVER)) {
      section.warn(
          "when-bored",
          "it has no value, so the watch stops when it is bored; write alert or stop");
    }
  }

  /**
   * Checks only the watch's own patterns, since those in the defaults may be meant for another
   * watch.
   */
  private void checkAnchors(String key, List<String> patterns) {
    if (own.mentions(key)) {
      PatternWarnings.aboutAnchors(patterns, watch.paths())
          .ifPresent(warning -> own.warn(key, warning));
    }
  }

  private Section sourceOf(String key) {
    return own.mentions(key) ? own : defaults;
  }
}
