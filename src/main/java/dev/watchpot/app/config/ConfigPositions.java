package dev.watchpot.app.config;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where in the config each watch's values stand. */
public final class ConfigPositions {
  private final Map<String, Map<List<String>, Where>> byWatch = new HashMap<>();

  ConfigPositions() {}

  void add(String watch, Section section) {
    byWatch.computeIfAbsent(watch, unused -> new HashMap<>()).putAll(section.places);
  }

  /** Returns {@code FILE:LINE} of a key's value, unless that is a default or a flag. */
  public Optional<String> of(String watch, String key, String value) {
    Map<List<String>, Where> places = byWatch.getOrDefault(watch, Map.of());
    return Optional.ofNullable(places.getOrDefault(List.of(key, value), places.get(List.of(key))))
        .filter(where -> where.line() > 0)
        .map(Where::toString);
  }
}
