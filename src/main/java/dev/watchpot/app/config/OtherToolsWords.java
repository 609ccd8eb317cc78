package dev.watchpot.app.config;

import dev.watchpot.base.text.Words;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What other watchers call the things that Watchpot has a key or a flag for. */
public final class OtherToolsWords {
  private static final Map<String, String> BY_OUR_NAME =
      Map.ofEntries(
          Map.entry(
              "paths", "dir dirs directory directories folder folders files watch root source"),
          Map.entry(
              "include",
              "filter filters pattern patterns glob match only includei ext exts extension extensions"),
          Map.entry(
              "exclude",
              "ignore ignored ignores ignore-patterns ignore-regex skip omit except excludei exclude-files"),
          Map.entry("ignore-case", "insensitive case-insensitive case-sensitive nocase"),
          Map.entry("max-depth", "depth levels recursion-level non-recursive"),
          Map.entry("follow-symlinks", "follow follow-links dereference"),
          Map.entry("one-file-system", "xdev"),
          Map.entry("interval", "poll poll-interval polling-interval frequency scan-frequency"),
          Map.entry("bored-after", "timeout idle-timeout"),
          Map.entry("settle", "debounce delay latency wait await-write-finish"),
          Map.entry("compare", "checksum hash"),
          Map.entry("diff", "report-changes"),
          Map.entry("report-existing", "initial ignore-initial"),
          Map.entry("instant", "realtime inotify"),
          Map.entry("who", "whodata"),
          Map.entry("exec", "command cmd run shell-command"),
          Map.entry("command", "cmd exec run script"),
          Map.entry("json", "format csv"),
          Map.entry("per", "batch one-per-batch"));

  private OtherToolsWords() {}

  /**
   * Returns which of {@code valid}, with or without dashes, does what {@code word} does elsewhere.
   */
  public static Optional<String> ours(String word, Collection<String> valid) {
    return valid.stream()
        .filter(name -> !Words.fold(word).isEmpty() && theirs(name).contains(Words.fold(word)))
        .findFirst();
  }

  private static List<String> theirs(String name) {
    return List.of(
        Words.fold(BY_OUR_NAME.getOrDefault(name.replaceFirst("^--", ""), "")).split(" ", -1));
  }
}
