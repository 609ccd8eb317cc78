package dev.watchpot.app.config;

import java.util.List;

/** A config as written, whether in YAML, in properties or as flags. */
sealed interface Node {
  Where where();

  /** How a single value was written. */
  enum Form {
    PLAIN,
    /** In YAML, over several lines. */
    LINES,
    /** In properties. Where a list is wanted, it is cut at its commas. */
    PROPERTY
  }

  record Scalar(String text, Form form, Where where) implements Node {
    Scalar(String text, Where where) {
      this(text, Form.PLAIN, where);
    }
  }

  record Items(List<Node> items, Where where) implements Node {}

  /** A key with nothing after it is an empty mapping. */
  record Mapping(List<Pair> pairs, Where where) implements Node {}

  record Pair(String key, Node value, Where where) {
    /** Makes a pair that stands where its value does. */
    Pair(String key, Node value) {
      this(key, value, value.where());
    }
  }

  default boolean isEmpty() {
    return (this instanceof Mapping mapping && mapping.pairs().isEmpty())
        || (this instanceof Items list && list.items().isEmpty())
        || (this instanceof Scalar scalar && scalar.text().isEmpty());
  }
}
