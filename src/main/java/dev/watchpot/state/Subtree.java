package dev.watchpot.state;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import java.util.List;
import java.util.stream.Stream;

/** A path and all below it, in SQL that an index can answer. */
record Subtree(String path) {
  /** Returns the test for {@code column}, and adds its parameters to {@code values}. */
  String sql(String column, List<Object> values) {
    String stem = path.equals(Pathnames.TOP) ? "" : path;
    // "0" follows "/", so this range also holds siblings such as "path.old", which the rest drops.
    Stream.of(path, stem + "0", path, stem + "/").map(Names::encode).forEach(values::add);
    return "@ >= ? AND @ < ? AND (+@ = ? OR +@ >= ?)".replace("@", column);
  }
}
