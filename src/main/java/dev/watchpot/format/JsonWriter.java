package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.watchpot.base.path.Names;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes one JSON object, field by field. A field without a value is left out. */
final class JsonWriter {
  private final StringBuilder out;
  private boolean isEmpty = true;

  JsonWriter(StringBuilder out) {
    this.out = out;
  }

  /** Adds a field whose name needs no escape. The value is one that a {@link Json} can hold. */
  JsonWriter put(String name, @Nullable Object value) {
    if (value != null) {
      value(name(name), value);
    }
    return this;
  }

  JsonWriter put(String name, Optional<?> value) {
    return put(name, value.orElse(null));
  }

  JsonWriter number(String name, long value) {
    name(name).append(value);
    return this;
  }

  /** Adds a text of our own making, which needs no escape. */
  JsonWriter word(String name, String value) {
    name(name).append('"').append(value).append('"');
    return this;
  }

  JsonWriter flag(String name, boolean isSet) {
    return isSet ? put(name, true) : this;
  }

  /** Adds a file's name, and its exact bytes if the text cannot hold them. */
  JsonWriter fileName(String name, @Nullable String value) {
    if (value == null) {
      return this;
    }
    return isPlain(value)
        ? word(name, value)
        : put(name, value).put(name + "_base64", Json.exact(value));
  }

  /** Begins an inner object, which must end before this one goes on. */
  JsonWriter object(String name) {
    return new JsonWriter(name(name));
  }

  StringBuilder end() {
    return out.append(isEmpty ? "{}" : "}");
  }

  static StringBuilder value(StringBuilder out, Object value) {
    if (value instanceof String text) {
      return out.append('"').append(isPlain(text) ? text : EventJson.escape(text)).append('"');
    } else if (value instanceof Json object) {
      var inner = new JsonWriter(out);
      for (Map.Entry<String, ?> field : object.fields().entrySet()) {
        inner.put(escapedName(field.getKey()), field.getValue());
      }
      return inner.end();
    } else if (value instanceof List<?> items) {
      out.append('[');
      for (int i = 0; i < items.size(); i++) {
        value(out.append(i == 0 ? "" : ","), items.get(i));
      }
      return out.append(']');
    }
    return out.append(value);
  }

  private StringBuilder name(String name) {
    out.append(isEmpty ? "{\"" : ",\"").append(name).append("\":");
    isEmpty = false;
    return out;
  }

  /**
   * Two names that differ only in invalid bytes would become the same key, so those bytes are
   * escaped.
   */
  private static String escapedName(String name) {
    return isPlain(name)
        ? name
        : EventJson.escape(Names.isText(name) ? name : Names.printable(name));
  }

  /** A flood of events spends much of its time on texts, so only odd ones go through Jackson. */
  private static boolean isPlain(String text) {
    for (byte c : text.getBytes(ISO_8859_1)) {
      // What is not ASCII has become negative, or a question mark.
      if (c < ' ' || c == '"' || c == '\\' || c == '?') {
        return false;
      }
    }
    return true;
  }
}
