package dev.watchpot.app.config;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Redactor;
import dev.watchpot.base.text.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One mapping of a config. The keys that it is asked for are the valid ones. */
final class Section {
  private static final Set<String> LISTENER_KEYS =
      Set.of("command", "cmd", "exec", "run", "events", "event", "url");

  final ConfigContext context;
  final Where where;

  /** The values in effect, by key: texts, lists of texts, and further such maps. */
  final Map<String, Object> shown = new LinkedHashMap<>();

  /** Where each value was written, by its key, and for a list's item by its key and text. */
  final Map<List<String>, Where> places = new HashMap<>();

  private final List<Node.Pair> pairs;
  private final Set<String> asked = new LinkedHashSet<>();

  /** By key, the text that no message about it may show. */
  private final Map<String, String> hidden = new HashMap<>();

  /** Makes the section of {@code pair}'s value. */
  Section(Node.Pair pair, ConfigContext context) {
    this.context = context;
    where = pair.where();
    pairs = pair.value() instanceof Node.Mapping mapping ? mapping.pairs() : List.of();
    boolean isNull = pair.value() instanceof Node.Scalar scalar && scalar.text().equals("~");
    if (pairs.isEmpty() && !pair.value().isEmpty() && !isNull) {
      boolean lacksSpace =
          pair.value() instanceof Node.Scalar scalar && scalar.text().matches("(?s)[\\w-]++:\\S.*");
      context.mistake(
          where,
          lacksSpace
              ? "a space is missing after a colon below this line; write 'key: value'"
              : "'"
                  + Secrets.mask(pair.key())
                  + "' holds keys, not a list or a single value; write each below it, indented, as 'key: value'");
    }
  }

  /** Returns a key's value, unless it is missing or blank. */
  Optional<Node> node(String key) {
    asked.add(key);
    return pair(key).map(Node.Pair::value).filter(value -> !value.isEmpty());
  }

  boolean isUnasked(String key) {
    return !asked.contains(key);
  }

  /** Returns whether the key is there, even if it is blank. */
  boolean mentions(String key) {
    return pair(key).isPresent();
  }

  /** Returns a single value. What {@code parser} throws is the key's mistake. */
  <T> Optional<T> value(String key, Function<String, T> parser) {
    return node(key)
        .flatMap(
            node -> {
              if (node instanceof Node.Scalar scalar) {
                shown.put(key, scalar.text());
              }
              return parse(key, node, parser);
            });
  }

  <T> T value(String key, String fallback, Function<String, T> parser) {
    shown.put(key, fallback);
    return value(key, parser).orElseGet(() -> parser.apply(fallback));
  }

  /** Returns the good items of a list, where a single value stands for a list of one. */
  <T> List<T> values(String key, Function<String, T> parser) {
    List<Node> items = node(key).map(Section::items).orElse(List.of());
    if (!items.isEmpty()) {
      shown.put(
          key,
          items.stream()
              .map(item -> item instanceof Node.Scalar scalar ? scalar.text() : "")
              .toList());
    }
    List<T> values = new ArrayList<>();
    for (Node item : items) {
      parse(key, item, parser)
          .ifPresent(
              value -> {
                values.add(value);
                for (Object one : value instanceof List<?> several ? several : List.of(value)) {
                  places.put(
                      List.of(key, one instanceof Path path ? Pathnames.of(path) : one.toString()),
                      item.where());
                }
              });
    }
    return values;
  }

  Optional<Path> path(String key, Optional<Path> fallback) {
    Optional<Path> path = value(key, context::path).or(() -> fallback);
    path.ifPresent(absolute -> shown.put(key, Names.of(absolute)));
    return path;
  }

  /** Returns a path, or nothing for a word like "off", unless a state folder has that name. */
  Optional<Path> pathOrOff(String key, Optional<Path> fallback) {
    Optional<String> off = value(key, text -> text).filter(Values::isOff);
    if (off.isPresent() && Files.isRegularFile(context.path(off.get()).resolve("watchpot.db"))) {
      warn(
          key,
          "this names the folder '"
              + off.get()
              + "', since state is saved there; move that folder away to turn it off");
    } else if (off.isPresent()) {
      return Optional.empty();
    }
    return path(key, fallback);
  }

  <T> Optional<T> parse(String key, Node node, Function<String, T> parser) {
    try {
      if (!(node instanceof Node.Scalar scalar)) {
        throw new IllegalArgumentException(
            "a single value belongs here; put it in quotes if it starts with [ or { or holds ': '");
      }
      places.put(List.of(key), node.where());
      hide(key, Secrets.hidden(scalar.text()));
      T value = parser.apply(context.expand(scalar.text(), inserted -> hide(key, inserted)));
      // A plugin's 'include' may well take a regular expression.
      PatternWarnings.aboutValue(key, scalar.text())
          .filter(warning -> isUnasked("type"))
          .or(() -> ValueWarnings.about(key, scalar, context))
          .ifPresent(warning -> context.warn(node.where(), about(node.where(), key, warning)));
      return Optional.of(value);
    } catch (IllegalArgumentException e) {
      reject(node.where(), key, Words.why(e));
      return Optional.empty();
    }
  }

  void warn(String key, String problem) {
    context.warn(whereIs(key), about(whereIs(key), key, problem));
  }

  Section section(String key) {
    asked.add(key);
    var section =
        new Section(
            pair(key).orElse(new Node.Pair(key, new Node.Mapping(List.of(), where))), context);
    shown.put(key, section.shown);
    return section;
  }

  /** Returns all keys as names of the user's own choice, which are taken letter for letter. */
  List<Node.Pair> named() {
    Map<String, Node.Pair> named = new LinkedHashMap<>();
    for (Node.Pair pair : pairs) {
      if (pair.key().isBlank()) {
        context.mistake(pair.where(), "a name is missing here; choose one");
      } else {
        refuseRepeat(named.putIfAbsent(pair.key(), pair), pair);
      }
    }
    return List.copyOf(named.values());
  }

  void require(String key, String example) {
    if (node(key).isEmpty()) {
      context.mistake(whereIs(key), "'" + key + "' is missing here; add it" + example);
    }
  }

  void reject(String key, String problem) {
    reject(whereIs(key), key, problem);
  }

  Where whereIs(String key) {
    return pair(key).map(Node.Pair::where).orElse(where);
  }

  /** Reports the keys that are repeated, or that nobody has asked for. */
  void refuseOthers() {
    Set<String> valid = asked.stream().map(Words::fold).collect(toSet());
    Map<String, Node.Pair> seen = new HashMap<>();
    for (Node.Pair pair : pairs) {
      if (valid.contains(Words.fold(pair.key()))) {
        refuseRepeat(seen.putIfAbsent(Words.fold(pair.key()), pair), pair);
      } else if (!context.isFull()) {
        context.mistake(
            pair.where(), "unknown key '" + Secrets.key(pair, asked) + "'; " + advice(pair.key()));
      }
    }
  }

  private String advice(String key) {
    Optional<String> synonym = OtherToolsWords.ours(key, asked);
    if (key.contains(":") && Words.isNear(key.substring(0, key.indexOf(':')), asked)) {
      return "put a space after its colon";
    } else if (asked.contains("max-depth") && Set.of("only", "skip").contains(Words.fold(key))) {
      return "that is a key of a listener; to choose files here, the one for that is '"
          + synonym.orElse("include")
          + "'";
    } else if (synonym.isPresent()) {
      return "the one for that is '" + synonym.get() + "'";
    } else if (asked.contains("max-depth") && Words.fold(key).startsWith("recurs")) {
      return "subfolders are watched anyway, unless you set 'max-depth: 1'";
    } else if (asked.contains("max-depth") && LISTENER_KEYS.contains(Words.fold(key))) {
      return "that is a listener's job, so add one below 'listeners'";
    }
    boolean misplaced =
        !asked.contains("interval")
            && Stream.concat(Stream.of("paths"), WatchKey.ALL.stream().map(WatchKey::name))
                .anyMatch(name -> Words.fold(name).equals(Words.fold(key)));
    return misplaced
        ? "it belongs to a watch, so put it below one in 'watches'"
        : "the nearest valid one is '" + Words.nearest(key, asked).orElse("") + "'";
  }

  private void reject(Where at, String key, String problem) {
    if (!context.isFull()) {
      context.mistake(at, about(at, key, problem));
    }
  }

  private String about(Where at, String key, String problem) {
    String secret = hidden.getOrDefault(key, "");
    return (at.equals(Where.COMMAND_LINE) ? "--" : "")
        + key
        + ": "
        + new Redactor(List.of(secret))
            .redact(
                secret.isBlank()
                    ? problem
                    : problem.replace("'" + secret.strip() + "'", "'" + Redactor.MASK + "'"));
  }

  private void hide(String key, String secret) {
    if (!secret.isEmpty()) {
      // The newest comes first, so that a long list costs no more than this.
      hidden.merge(
          key, secret, (old, next) -> next + " " + old.substring(0, Math.min(old.length(), 4_096)));
    }
  }

  private void refuseRepeat(Node.@Nullable Pair first, Node.Pair again) {
    if (first != null) {
      context.mistake(
          again.where(),
          "'"
              + Secrets.mask(again.key())
              + "' is repeated from "
              + (first.where().file().equals(again.where().file())
                  ? "line " + first.where().line()
                  : first.where())
              + "; keep one of them");
    }
  }

  private Optional<Node.Pair> pair(String key) {
    String folded = Words.fold(key);
    return pairs.stream().filter(pair -> Words.fold(pair.key()).equals(folded)).findFirst();
  }

  private static List<Node> items(Node node) {
    if (node instanceof Node.Scalar scalar && scalar.form() == Node.Form.PROPERTY) {
      return Values.split(scalar.text()).stream()
          .<Node>map(item -> new Node.Scalar(item, Node.Form.PROPERTY, node.where()))
          .toList();
    }
    // A dash with nothing after it is no item, but an empty word in quotes is one.
    return node instanceof Node.Items list
        ? list.items().stream()
            .filter(item -> item instanceof Node.Scalar || !item.isEmpty())
            .toList()
        : List.of(node);
  }
}
