package dev.watchpot.deliver.summary;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Authors;
import dev.watchpot.format.EventText;
import dev.watchpot.format.UtcTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Text with places such as {@code {path}} for an event's values, which are filled in just once. */
public final class Template {
  private static final String WORD = "[A-Za-z_][\\w-]*+(?::[^{}]*+)?";
  private static final Pattern PLACE =
      Pattern.compile("\\$\\{[^}]{0,1024}+}|\\{(\\{" + WORD + "})}|\\{(" + WORD + ")}");

  /** Far below what the kernel takes for one argument of a command. */
  private static final int SUMMARY_BYTES = 16 << 10;

  /** Telegram takes 4,096 characters, and some services take 1,024. The rest is for other text. */
  private static final List<Integer> SUMMARY_SIZES = List.of(SUMMARY_BYTES, 3_500, 800);

  private static final String SUMMARY = "summary";
  private static final Map<String, Word> KNOWN = known();

  private enum About {
    FILE,
    LAST_EVENT,
    BATCH
  }

  private record Word(About about, Function<List<Event>, String> value) {
    static Word ofFile(Function<Event, String> value) {
      return new Word(About.FILE, value.compose(Template::last));
    }

    static Word ofEvent(Function<Event, String> value) {
      return new Word(About.LAST_EVENT, value.compose(Template::last));
    }
  }

  private final List<String> literals = new ArrayList<>();
  private final List<Word> places = new ArrayList<>();
  private final String historyCommand;

  /** Compiles {@code text}, or throws an {@link IllegalArgumentException} that says why not. */
  public Template(String text) {
    this(text, "");
  }

  /** Does the same for a template whose {@code {summary}} ends with this command. */
  public Template(String text, String historyCommand) {
    this.historyCommand = historyCommand;
    Matcher place = PLACE.matcher(text);
    var literal = new StringBuilder();
    int end = 0;
    while (place.find()) {
      literal.append(text, end, place.start());
      end = place.end();
      String word = place.group(2);
      if (word == null) {
        literal.append(Objects.requireNonNullElse(place.group(1), place.group()));
      } else {
        literals.add(literal.toString());
        literal.setLength(0);
        places.add(word(word));
      }
    }
    literals.add(literal.append(text, end, text.length()).toString());
  }

  /** Returns the words that may stand in braces. */
  public static List<String> words() {
    return List.copyOf(KNOWN.keySet());
  }

  public boolean hasPlaces() {
    return !places.isEmpty();
  }

  /** Returns whether any place stands for something of a single file or event. */
  public boolean namesAFile() {
    return places.stream().anyMatch(word -> word.about() == About.FILE);
  }

  /** Returns whether any place tells of all the events of a batch. */
  public boolean usesBatch() {
    return places.stream().anyMatch(word -> word.about() == About.BATCH);
  }

  public boolean hasSummary() {
    return places.contains(KNOWN.get(SUMMARY));
  }

  /** Fills in the places, passing each value through {@code escape}. */
  public String fill(Event event, UnaryOperator<String> escape) {
    return fill(List.of(event), escape);
  }

  /** Does the same for a batch. Only {@code {summary}} reads more than its last event. */
  public String fill(List<Event> events, UnaryOperator<String> escape) {
    return fill(events, escape, SUMMARY_BYTES);
  }

  private String fill(List<Event> events, UnaryOperator<String> escape, int summaryBytes) {
    Map<Word, String> values = new HashMap<>();
    if (hasSummary()) {
      String page =
          Summary.of(events, historyCommand)
              .page(Summary.LINES, summaryBytes, text -> text.getBytes(UTF_8).length);
      values.put(KNOWN.get(SUMMARY), escape.apply(page.stripTrailing()));
    }
    var out = new StringBuilder(literals.get(0));
    for (int i = 0; i < places.size(); i++) {
      out.append(
              values.computeIfAbsent(
                  places.get(i), word -> escape.apply(word.value().apply(events))))
          .append(literals.get(i + 1));
    }
    return out.toString();
  }

  /** Returns the filled text, and then any others that a shorter {@code {summary}} gives. */
  public Stream<String> fillShorterEachTime(List<Event> events, UnaryOperator<String> escape) {
    return SUMMARY_SIZES.stream().map(bytes -> fill(events, escape, bytes)).distinct();
  }

  private static Word word(String name) {
    if (name.startsWith("time:")) {
      var format = new Strftime(name.substring("time:".length()));
      return Word.ofEvent(event -> format.format(event.time().atZone(ZoneId.systemDefault())));
    }
    Word word = KNOWN.get(name);
    if (word == null) {
      throw new IllegalArgumentException(
          "{"
              + name
              + "} is not one of {"
              + String.join("}, {", words())
              + "}; write {{"
              + name
              + "}} to get it as it stands");
    }
    return word;
  }

  private static Map<String, Word> known() {
    Map<String, Word> words = new LinkedHashMap<>();
    words.put("path", Word.ofFile(event -> Names.of(event.path())));
    words.put("name", Word.ofFile(event -> Pathnames.name(Pathnames.of(event.path()))));
    words.put(
        "dir",
        Word.ofFile(
            event -> Names.of(Objects.requireNonNullElse(event.path().getParent(), event.path()))));
    words.put("relative", Word.ofFile(Template::relative));
    words.put("from", Word.ofFile(event -> event.from().map(Names::of).orElse("")));
    words.put("event", Word.ofEvent(event -> Words.of(event.type())));
    words.put("watch", Word.ofEvent(Event::watch));
    words.put("host", Word.ofEvent(Event::host));
    words.put("id", Word.ofEvent(Event::id));
    words.put(
        "size",
        Word.ofFile(
            event ->
                event
                    .after()
                    .or(event::before)
                    .map(stat -> Long.toString(stat.size()))
                    .orElse("")));
    words.put("by", Word.ofFile(event -> Authors.text(event)));
    words.put("time", Word.ofEvent(event -> UtcTime.millis(event.time())));
    words.put("message", Word.ofFile(event -> Names.printable(EventText.of(event))));
    words.put("diff", Word.ofFile(event -> event.diff().orElse("")));
    words.put("reason", Word.ofFile(event -> event.reason().orElse("")));
    words.put("count", new Word(About.BATCH, events -> Integer.toString(events.size())));
    // Its value depends on the room, so fill() makes it.
    words.put(SUMMARY, new Word(About.BATCH, events -> ""));
    return words;
  }

  private static Event last(List<Event> events) {
    return events.get(events.size() - 1);
  }

  /** Returns the event's path below the watched one, or its name if it is the watched one. */
  public static String relative(Event event) {
    String path = Pathnames.of(event.path());
    return event.path().equals(event.root())
        ? Pathnames.name(path)
        : Pathnames.below(path, Pathnames.of(event.root()));
  }
}
