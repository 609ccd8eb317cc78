package dev.watchpot.format;

import dev.watchpot.api.Event;
import dev.watchpot.api.Options;
import dev.watchpot.base.text.Words;

/** The forms in which a listener sends events. */
public enum Encoding {
  JSON,
  ECS;

  /** Reads a listener's key {@code format}. */
  public static Encoding read(Options options) {
    try {
      return Words.parse(Encoding.class, options.text("format").orElse("json"));
    } catch (IllegalArgumentException e) {
      options.reject("format", Words.why(e));
      return JSON;
    }
  }

  public String of(Event event) {
    return this == ECS ? Ecs.of(event) : EventJson.of(event);
  }
}
