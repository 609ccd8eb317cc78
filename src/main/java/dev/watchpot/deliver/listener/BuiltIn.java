package dev.watchpot.deliver.listener;

import dev.watchpot.api.Options;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Template;
import java.util.List;
import java.util.Optional;

/** The kinds of listener that need no plugin. */
public final class BuiltIn {
  private BuiltIn() {}

  public static List<BuiltInType> types() {
    return List.of(new ExecType(), new WebhookType(), new BackupType());
  }

  /**
   * Returns whether a command or a request gets batches. By default it does if its listener waits.
   */
  static boolean isPerBatch(Options options) {
    return options
        .text("per")
        .map(word -> Words.fold(word).equals("batch"))
        .orElseGet(() -> isSet(options, "settle") || isSet(options, "at-most-every"));
  }

  private static boolean isSet(Options options, String key) {
    try {
      return options.text(key).filter(text -> !Durations.parse(text).isZero()).isPresent();
    } catch (IllegalArgumentException e) {
      // It is reported where the key is read.
      return false;
    }
  }

  /** Compiles a template, or reports why not. */
  static Optional<Template> template(
      Options options, String key, String text, Surroundings surroundings) {
    try {
      var template = new Template(text, surroundings.historyCommand());
      if (template.namesAFile() && isPerBatch(options)) {
        options.reject(
            key,
            "a batch has many files, so no template can name one; set 'per: event', or read the events as JSON (a command gets them on standard input, as in: jq -r .path)");
      }
      return Optional.of(template);
    } catch (IllegalArgumentException e) {
      options.reject(key, Words.why(e));
      return Optional.empty();
    }
  }
}
