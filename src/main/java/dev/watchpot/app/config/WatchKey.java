package dev.watchpot.app.config;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Hours;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Pace;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A key of a watch, and so also a flag of the {@code watch} command.
 *
 * @param label what stands for the value in a synopsis
 * @param reader reads the key, and returns what sets it. Mistakes are reported at once.
 * @param writer returns a watch's value as a text, or as a list of them
 */
public record WatchKey(
    String name,
    String label,
    String help,
    Function<Section, Consumer<Watch.Builder>> reader,
    Function<Watch, Object> writer) {
  /** The label of a key that takes a list of patterns. */
  public static final String PATTERNS = "PATTERN";

  /** The label of a key that takes yes or no. */
  public static final String SWITCH = "yes|no";

  /** The label of a key that takes some other list. */
  static final String LIST = "LIST";

  /** All but {@code paths}, which has no default. */
  public static final List<WatchKey> ALL =
      List.of(
          patterns(
              "include",
              "Report only what matches. May be repeated.",
              Watch.Builder::include,
              Watch::include),
          patterns(
              "exclude",
              "Neither report nor enter what matches. May be repeated.",
              Watch.Builder::exclude,
              Watch::exclude),
          flag(
              "ignore-case",
              "Let patterns match upper and lower case alike.",
              Watch.Builder::ignoreCase,
              Watch::ignoreCase),
          single(
              "max-depth",
              "N",
              "Go no deeper; 1 is a folder's own entries.",
              Values::depth,
              Watch.Builder::maxDepth,
              watch ->
                  watch.maxDepth() == Integer.MAX_VALUE
                      ? "none"
                      : Integer.toString(watch.maxDepth())),
          flag(
              "follow-symlinks",
              "Follow links inside folders.",
              Watch.Builder::followSymlinks,
              Watch::followSymlinks),
          flag(
              "one-file-system",
              "Do not enter other file systems, like find -xdev.",
              Watch.Builder::oneFileSystem,
              Watch::oneFileSystem),
          single(
              "interval",
              "TIME",
              "Time between sweeps (default 1s), or auto for 2% of a core.",
              Values::interval,
              (builder, fixed) -> fixed.ifPresentOrElse(builder::interval, builder::autoInterval),
              watch -> watch.autoInterval() ? "auto" : Durations.format(watch.interval())),
          word(
              "pace",
              "fixed-rate (the default), or fixed-delay.",
              text -> Words.parse(Pace.class, text),
              Watch.Builder::pace,
              Watch::pace),
          duration(
              "bored-after",
              "Get bored after this long of quiet (default 60s), or never.",
              Watch.Builder::boredAfter,
              Watch::boredAfter),
          word(
              "when-bored",
              "stop (the default), or alert and go on.",
              text -> Words.parse(Watch.WhenBored.class, text),
              Watch.Builder::whenBored,
              Watch::whenBored),
          new WatchKey(
              "bored-unless",
              LIST,
              "Only these types of change reset boredom.",
              WatchKey::boredUnless,
              watch -> watch.boredUnless().stream().sorted().map(Words::of).toList()),
          single(
              "bored-min-size",
              "SIZE",
              "Only a file of at least this size resets boredom.",
              text -> Values.size(Values.isOff(text) ? "0" : text),
              Watch.Builder::boredMinSize,
              watch -> Values.exactSize(watch.boredMinSize())),
          new WatchKey(
              "bored-hours",
              LIST,
              "Count quiet time only then, as in 'Mon-Fri 08:00-18:00'.",
              WatchKey::boredHours,
              watch -> watch.boredHours().isEmpty() ? List.of("always") : watch.boredHours()),
          duration(
              "heartbeat",
              "Send a heartbeat event this often.",
              Watch.Builder::heartbeat,
              Watch::heartbeat),
          duration(
              "settle",
              "Report a path only once it has been still this long.",
              Watch.Builder::settle,
              Watch::settle),
          duration(
              "settle-max",
              "Report a restless path after this long all the same.",
              Watch.Builder::settleMax,
              Watch::settleMax),
          flag(
              "wait-for-close",
              "Hold a file back until its writer has closed it.",
              Watch.Builder::waitForClose,
              Watch::waitForClose),
          word(
              "compare",
              "stat (the default), content (ignores touch), or growth (logs).",
              text -> Words.parse(Watch.Compare.class, text),
              Watch.Builder::compare,
              Watch::compare),
          word(
              "diff",
              "Show edits to text files: none (the default), public or all.",
              text -> Values.isNo(text) ? Watch.Diff.NONE : Words.parse(Watch.Diff.class, text),
              Watch.Builder::diff,
              Watch::diff),
          flag(
              "report-existing",
              "At the first start, report what is there as created.",
              Watch.Builder::reportExisting,
              Watch::reportExisting),
          flag(
              "instant",
              "Take the kernel's notifications as hints to look at once.",
              Watch.Builder::instant,
              Watch::instant),
          flag("who", "Say who made each change. It needs root.", Watch.Builder::who, Watch::who),
          flag(
              "packages",
              "Check each change against the database of dpkg or rpm.",
              Watch.Builder::packages,
              Watch::packages),
          patterns(
              "sensitive",
              "Mark what matches as sensitive. May be repeated.",
              Watch.Builder::sensitive,
              Watch::sensitive),
          duration(
              "stall-after",
              "Call a path unreadable when it has hung this long (default 30s).",
              Watch.Builder::stallAfter,
              Watch::stallAfter));

  /** Returns whether {@code word} is a value for a key with the label {@link #SWITCH}. */
  public static boolean isSwitchValue(String word) {
    return Values.isFlag(word);
  }

  private static WatchKey patterns(
      String name,
      String help,
      BiConsumer<Watch.Builder, String[]> setter,
      Function<Watch, Object> getter) {
    return new WatchKey(
        name,
        PATTERNS,
        help,
        section -> {
          List<String> patterns = patternsOf(section, name);
          // An empty list overrides the defaults' one.
          return section.mentions(name)
              ? builder -> setter.accept(builder, patterns.toArray(String[]::new))
              : builder -> {};
        },
        getter);
  }

  static List<String> patternsOf(Section section, String key) {
    return section.values(key, text -> checked(section.context, text));
  }

  private static Consumer<Watch.Builder> boredUnless(Section section) {
    Event.Type[] types =
        section
            .values(
                "bored-unless",
                text -> {
                  List<Event.Type> some = Values.types(text);
                  Watch.of(Path.of("/")).boredUnless(some.toArray(Event.Type[]::new));
                  return some;
                })
            .stream()
            .flatMap(List::stream)
            .toArray(Event.Type[]::new);
    return types.length == 0 ? builder -> {} : builder -> builder.boredUnless(types);
  }

  private static Consumer<Watch.Builder> boredHours(Section section) {
    UnaryOperator<String> checked =
        text -> {
          new Hours(List.of(text));
          return text;
        };
    // A comma may stand between days, so a single value is not cut there.
    List<String> hours =
        section.node("bored-hours").orElse(null) instanceof Node.Scalar
            ? section.value("bored-hours", checked).stream().toList()
            : section.values("bored-hours", checked);
    return hours.isEmpty()
        ? builder -> {}
        : builder -> builder.boredHours(hours.toArray(String[]::new));
  }

  private static String checked(ConfigContext context, String text) {
    String pattern =
        text.startsWith("~/")
            ? context.withHome(text)
            : text.startsWith("!~/") ? "!" + context.withHome(text.substring(1)) : text;
    Patterns.check(pattern);
    return pattern;
  }

  private static WatchKey duration(
      String name,
      String help,
      BiConsumer<Watch.Builder, Duration> setter,
      Function<Watch, Duration> getter) {
    return single(name, "TIME", help, Durations::parse, setter, getter.andThen(Durations::format));
  }

  private static WatchKey flag(
      String name,
      String help,
      BiConsumer<Watch.Builder, Boolean> setter,
      Function<Watch, Boolean> getter) {
    return single(name, SWITCH, help, Values::flag, setter, getter.andThen(String::valueOf));
  }

  private static <E extends Enum<E>> WatchKey word(
      String name,
      String help,
      Function<String, E> parser,
      BiConsumer<Watch.Builder, E> setter,
      Function<Watch, E> getter) {
    return single(name, "WORD", help, parser, setter, getter.andThen(Words::of));
  }

  private static <T> WatchKey single(
      String name,
      String label,
      String help,
      Function<String, T> parser,
      BiConsumer<Watch.Builder, T> setter,
      Function<Watch, String> getter) {
    Function<String, T> tried =
        text -> {
          T value = parser.apply(text);
          // The builder knows the limits.
          setter.accept(Watch.of(Path.of("/")), value);
          return value;
        };
    return new WatchKey(
        name,
        label,
        help,
        section -> {
          Optional<T> value = section.value(name, tried);
          return builder -> value.ifPresent(given -> setter.accept(builder, given));
        },
        getter::apply);
  }
}
