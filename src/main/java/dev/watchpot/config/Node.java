package dev.watchpot.config;

import java.util.List;

/** A config as written, whether in YAML, in properties or as flags. */
sealed interface Node {
  Where where();

  /** A single value. Where a list is wanted, one that {@code splits} is cut at its commas. */
  record Scalar(String text, boolean splits, Where where) implements Node {}

  record Items(List<Node> items, Where where) implements Node {}

  /** A key with nothing after it is an empty mapping. */
  record Mapping(List<Pair> pairs, Where where) implements Node {}

  record Pair(String key, Node value, Where where) {}

  default boolean isEmpty() {
    return (this instanceof Mapping mapping && mapping.pairs().isEmpty())
        || (this instanceof Items list && list.items().isEmpty())
        || (this instanceof Scalar scalar && scalar.text().isEmpty());
  }
}
