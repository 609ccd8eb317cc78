package dev.watchpot.app.config;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import dev.watchpot.base.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.MappingStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Reads YAML. Every value stays text, so {@code 010} or {@code no} mean what their key says. */
final class Yaml {
  private static final int DEEPEST = 32;
  private static final long MAX_VALUES = 500_000;
  private static final long MAX_CHARACTERS = 16L << 20;
  private static final String STAR_IS_ALIAS =
      "YAML takes a leading * for an alias; put a pattern in quotes, like \"*.tmp\"";

  /** What an anchor stands for, and how much that is with its own aliases spelled out. */
  private record Anchored(Node node, long values, long characters) {}

  private final String file;
  private final Iterator<Event> events;
  private final Map<String, Anchored> anchors = new HashMap<>();
  private long values;
  private long characters;

  private Yaml(String file, String text) {
    this.file = file;
    // With a smaller buffer, one long line takes quadratic time.
    var settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(text.length() + 2)
            .build();
    events = new Parse(settings).parseString(text).iterator();
  }

  static Node parse(String file, String text) throws ConfigException {
    try {
      return new Yaml(file, text).document();
    } catch (MarkedYamlEngineException e) {
      throw explain(file, text, e);
    } catch (ReaderException e) {
      int at = Math.max(0, text.indexOf(e.getCodePoint()));
      throw new ConfigException(
          new Where(file, (int) text.substring(0, at + 1).lines().count()),
          "the control character "
              + Character.toString(e.getCodePoint())
              + " cannot stand in YAML; remove it");
    } catch (YamlEngineException e) {
      throw new ConfigException(new Where(file, 0), "this is not YAML: " + e.getMessage());
    }
  }

  private Node document() throws ConfigException {
    Node found = new Node.Mapping(List.of(), new Where(file, 0));
    while (events.hasNext()) {
      if (events.next() instanceof NodeEvent start) {
        Node next = node(start, 0);
        if (!found.isEmpty() && !next.isEmpty()) {
          throw new ConfigException(
              next.where(), "a second YAML document starts here; remove the --- above it");
        }
        found = next.isEmpty() ? found : next;
      }
    }
    return found;
  }

  private Node node(NodeEvent start, int depth) throws ConfigException {
    Where where = where(file, start.getStartMark());
    if (depth > DEEPEST) {
      throw new ConfigException(
          where, "values are nested over " + DEEPEST + " deep; check the brackets");
    }
    if (start instanceof AliasEvent alias) {
      String name = alias.getAlias().getValue();
      Anchored anchored = anchors.get(name);
      if (anchored == null) {
        throw new ConfigException(where, STAR_IS_ALIAS);
      }
      addToSize(anchored.values(), anchored.characters(), where);
      return anchored.node();
    }
    long valuesBefore = values;
    long charactersBefore = characters;
    Node node =
        start instanceof ScalarEvent scalar
            ? scalar(scalar, where)
            : collection(start, depth, where);
    var anchored = new Anchored(node, values - valuesBefore, characters - charactersBefore);
    start.getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), anchored));
    return node;
  }

  private Node scalar(ScalarEvent scalar, Where where) throws ConfigException {
    addToSize(1, scalar.getValue().length(), where);
    if (scalar.getTag().filter(tag -> !tag.startsWith("tag:yaml.org")).isPresent()) {
      throw new ConfigException(where, "YAML takes a leading ! for a tag; put the value in quotes");
    }
    return scalar.isPlain() && Set.of("", "null").contains(scalar.getValue())
        ? new Node.Mapping(List.of(), where)
        : new Node.Scalar(
            scalar.getValue(),
            where(file, scalar.getEndMark()).equals(where) ? Node.Form.PLAIN : Node.Form.LINES,
            where);
  }

  private Node collection(NodeEvent start, int depth, Where where) throws ConfigException {
    addToSize(1, 0, where);
    List<Node> items = new ArrayList<>();
    while (events.next() instanceof NodeEvent item) {
      items.add(node(item, depth + 1));
    }
    if (start.getEventId() == Event.ID.SequenceStart) {
      return new Node.Items(items, where);
    }
    // To YAML, a lone {path} is a mapping with one key. To its writer it is a template.
    if (start instanceof MappingStartEvent braces
        && braces.isFlow()
        && items.size() == 2
        && items.get(0) instanceof Node.Scalar word
        && items.get(1) instanceof Node.Mapping nothing
        && nothing.isEmpty()) {
      return new Node.Scalar("{" + word.text() + "}", where);
    }
    return mapping(items, where);
  }

  private static Node mapping(List<Node> keysAndValues, Where where) throws ConfigException {
    List<Node.Pair> pairs = new ArrayList<>();
    List<Node> merged = new ArrayList<>();
    for (int i = 0; i < keysAndValues.size(); i += 2) {
      Node value = keysAndValues.get(i + 1);
      if (!(keysAndValues.get(i) instanceof Node.Scalar key)) {
        throw new ConfigException(
            keysAndValues.get(i).where(),
            "a key must be a word; put a value that starts with { or [ in quotes");
      } else if (key.text().equals("<<")) {
        merged.addAll(value instanceof Node.Items list ? list.items() : List.of(value));
      } else {
        pairs.add(new Node.Pair(key.text(), value, key.where()));
      }
    }
    Set<String> keys =
        pairs.stream().map(pair -> Words.fold(pair.key())).collect(toCollection(HashSet::new));
    for (Node source : merged) {
      if (!(source instanceof Node.Mapping mapping)) {
        throw new ConfigException(source.where(), "<< merges keys; give it the alias of a mapping");
      }
      mapping.pairs().stream().filter(pair -> keys.add(Words.fold(pair.key()))).forEach(pairs::add);
    }
    return new Node.Mapping(pairs, where);
  }

  private void addToSize(long moreValues, long moreCharacters, Where where) throws ConfigException {
    values += moreValues;
    characters += moreCharacters;
    if (values > MAX_VALUES || characters > MAX_CHARACTERS) {
      throw new ConfigException(
          where,
          "with its aliases spelled out, the config has over "
              + MAX_VALUES
              + " values or 16 MiB; shorten it");
    }
  }

  /** Names the likely cause. The line itself is not shown, since it may hold a secret. */
  private static ConfigException explain(
      String file, String text, MarkedYamlEngineException failure) {
    Where where = where(file, failure.getProblemMark());
    String line = text.lines().skip(Math.max(0, where.line() - 1)).findFirst().orElse("");
    // What it has found may be part of a secret.
    String problem =
        failure
            .getProblem()
            .replaceFirst("(?s)(but found|tag handle) (?!'?<).{8,}", "$1 something else");
    String context = requireNonNullElse(failure.getContext(), "");
    String message;
    if (line.matches(" *\t.*") || problem.contains("TAB")) {
      message = "YAML allows no tab here; indent with spaces";
    } else if (problem.contains("escape") || problem.contains("hexadecimal")) {
      message = "a backslash starts an escape inside double quotes; use single quotes";
    } else if (context.contains("alias")) {
      message = STAR_IS_ALIAS;
    } else if (context.contains("quoted scalar")
        || (context.contains("flow") && !line.contains("{"))) {
      where = where(file, failure.getContextMark());
      message =
          "a quote or bracket is not closed ("
              + problem
              + "); close it, and put odd values in quotes";
    } else if (line.contains("{") || problem.contains("cannot start any token")) {
      message =
          "YAML has its own use for { } % @ and the like ("
              + problem
              + "); put the whole value in quotes";
    } else {
      message =
          problem
              + "; check the indentation and the space after each colon, and put a value that holds ': ' in quotes";
    }
    return new ConfigException(where, message);
  }

  private static Where where(String file, Optional<Mark> mark) {
    return new Where(file, mark.map(at -> at.getLine() + 1).orElse(0));
  }
}
