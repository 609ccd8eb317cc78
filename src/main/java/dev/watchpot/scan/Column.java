package dev.watchpot.scan;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value for some of a folder's entries, which takes no room where none has one. */
final class Column<T> {
  private static final Column<?> NONE = new Column<>(new Object[0]);

  private final @Nullable Object[] values;

  private Column(@Nullable Object[] values) {
    this.values = values;
  }

  @SuppressWarnings("unchecked") // It holds nothing, of any type.
  static <T> Column<T> none() {
    return (Column<T>) NONE;
  }

  @SuppressWarnings("unchecked") // Only set() stores values.
  @Nullable T get(int index) {
    return index < values.length ? (T) values[index] : null;
  }

  /** Returns a copy with room for {@code size} values, to {@link #set} before it is shared. */
  Column<T> copy(int size) {
    return new Column<>(Arrays.copyOf(values, size));
  }

  void set(int index, @Nullable T value) {
    values[index] = value;
  }

  /** Sets a value in a column of {@code size} that is not yet shared, and returns that column. */
  Column<T> filled(int index, int size, T value) {
    Column<T> column = values.length == 0 ? copy(size) : this;
    column.set(index, value);
    return column;
  }

  /** Returns a column of the values at these positions, where -1 stands for none. */
  Column<T> pick(int[] sources) {
    if (values.length == 0) {
      return this;
    }
    var picked = new Column<T>(new Object[sources.length]);
    for (int i = 0; i < sources.length; i++) {
      picked.set(i, sources[i] < 0 ? null : get(sources[i]));
    }
    return picked;
  }

  boolean sameAs(Column<T> other) {
    for (int i = 0; i < Math.max(values.length, other.values.length); i++) {
      if (!Objects.equals(get(i), other.get(i))) {
        return false;
      }
    }
    return true;
  }
}
