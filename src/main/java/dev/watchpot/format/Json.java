package dev.watchpot.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.watchpot.base.path.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A JSON object as a map of texts, numbers, booleans, lists and further maps. */
public record Json(Map<String, ?> fields) {
  static final JsonFactory FACTORY = new JsonFactory();

  /** A value that is JSON already. */
  record Written(String json) {
    @Override
    public String toString() {
      return json;
    }
  }

  /** Reads one object. */
  public static Json parse(byte[] bytes) throws IOException {
    try (JsonParser json = FACTORY.createParser(bytes)) {
      if (json.nextToken() != JsonToken.START_OBJECT) {
        throw new IOException("it is not a JSON object");
      }
      return object(json);
    }
  }

  /** Returns whether {@code text} is exactly one JSON value. */
  public static boolean isJson(String text) {
    try (JsonParser json = FACTORY.createParser(text)) {
      return json.nextToken() != null && json.skipChildren().nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Returns an object of these names and values in turn, without those that are null or an empty
   * Optional.
   */
  public static Json of(@Nullable Object... namesAndValues) {
    Map<String, Object> fields = new LinkedHashMap<>(namesAndValues.length);
    for (int i = 0; i < namesAndValues.length; i += 2) {
      Object value =
          namesAndValues[i + 1] instanceof Optional<?> maybe
              ? maybe.orElse(null)
              : namesAndValues[i + 1];
      if (value != null) {
        fields.put(String.valueOf(namesAndValues[i]), value);
      }
    }
    return new Json(fields);
  }

  public Optional<String> text(String name) {
    return fields.get(name) instanceof String text ? Optional.of(text) : Optional.empty();
  }

  public Optional<Long> number(String name) {
    return fields.get(name) instanceof Number number
        ? Optional.of(number.longValue())
        : Optional.empty();
  }

  public boolean flag(String name) {
    return Objects.equals(fields.get(name), true);
  }

  /** Returns an object, which is empty if it is missing. */
  public Json object(String name) {
    return fields.get(name) instanceof Json inner ? inner : new Json(Map.of());
  }

  /** Goes through the fields of an object that holds only objects. */
  public void forEach(BiConsumer<String, Json> action) {
    fields.keySet().forEach(name -> action.accept(name, object(name)));
  }

  /** Returns a copy with further names and values in turn. */
  public Json with(@Nullable Object... namesAndValues) {
    Map<String, Object> all = new LinkedHashMap<>(fields);
    all.putAll(of(namesAndValues).fields());
    return new Json(all);
  }

  public List<String> texts(String name) {
    return items(name, String.class);
  }

  public List<Json> objects(String name) {
    return items(name, Json.class);
  }

  /** Returns a file's name, by its exact bytes where the object has them beside the text. */
  public Optional<String> name(String field) {
    Optional<String> exact = text(field + "_base64");
    return exact.isEmpty()
        ? text(field)
        : Optional.of(Names.decode(Base64.getDecoder().decode(exact.get())));
  }

  /** Returns the exact bytes of a name for such a field, if its text cannot hold them. */
  public static Optional<String> exact(String name) {
    return Names.isText(name)
        ? Optional.empty()
        : Optional.of(Base64.getEncoder().encodeToString(Names.encode(name)));
  }

  /** Returns it as one line. */
  @Override
  public String toString() {
    return JsonWriter.value(new StringBuilder(1_024), this).toString();
  }

  private <T> List<T> items(String name, Class<T> type) {
    return fields.get(name) instanceof List<?> list
        ? list.stream().filter(type::isInstance).map(type::cast).toList()
        : List.of();
  }

  private static Json object(JsonParser json) throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.VALUE_NULL) {
        fields.put(name, value(json));
      }
    }
    return new Json(fields);
  }

  private static Object value(JsonParser json) throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> object(json);
      case START_ARRAY -> {
        List<Object> items = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(json));
        }
        yield items;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> json.getNumberValue();
      case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
      default -> json.getText();
    };
  }
}
