package dev.watchpot.app.config;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.api.ListenerType;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Filter;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.delivery.Waits;
import dev.watchpot.deliver.listener.BuiltInType;
import dev.watchpot.deliver.listener.Surroundings;
import dev.watchpot.state.ChangeFilter;
import dev.watchpot.state.Only;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Skip;
import dev.watchpot.watch.who.ExpectedAuthors;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Reads the keys that all listeners have, and lets each one's type read the rest. */
record Routes(Plugins plugins, Set<String> watchNames, List<Watch> watches, String historyCommand) {

  private enum Per {
    EVENT,
    BATCH
  }

  List<Route> read(Section named) {
    List<Route> routes = new ArrayList<>();
    for (Node.Pair pair : named.named()) {
      var section = new Section(pair, named.context);
      named.shown.put(pair.key(), section.shown);
      section.require("type", ": one of " + choices());
      section
          .value("type", this::type)
          .flatMap(type -> route(pair.key(), type, section))
          .ifPresent(routes::add);
    }
    return routes;
  }

  private Optional<Route> route(String name, ListenerType type, Section section) {
    var options = new ListenerOptions(section);
    BuiltInType.Role role =
        type instanceof BuiltInType own ? own.role(options) : BuiltInType.Role.ACTION;
    boolean messages = role == BuiltInType.Role.MESSAGE;
    Set<String> chosen = chosenWatches(section);
    Set<Event.Type> events = events(section, role.events());
    // This gives the key its position in the settings in effect. The real value is known later.
    section.shown.put("per", "event");
    Optional<Per> per = section.value("per", word -> Words.parse(Per.class, word));

    try {
      Duration timeout = options.duration("timeout", type.timeout());
      if (timeout.isZero()) {
        section.reject("timeout", "nothing gets done in no time; for no limit write never");
      }
      Duration giveUpAfter = options.duration("give-up-after", type.giveUpAfter());
      Filter filter = filter(options, events);
      Listener listener =
          type instanceof BuiltInType own
              ? own.create(options, new Surroundings(watches, historyCommand))
              : requireNonNull(type.create(options), "it made no listener");
      // Plugins are older than these keys. One that reads such a key itself keeps it.
      Predicate<String> isOurs = type instanceof BuiltInType ? key -> true : section::isUnasked;
      var selection =
          new Selection(
              chosen,
              events,
              isOurs.test("skip") ? words(section, "skip", Skip.class) : Set.of(),
              changeFilter(section, isOurs),
              messages);
      Waits waits = waits(options, type, selection, isOurs);
      boolean prefersBatches = role != BuiltInType.Role.ACTION || !waits.areNone();
      boolean perBatch =
          per.map(Per.BATCH::equals).orElse(prefersBatches && listener instanceof BatchListener);
      section.shown.put("per", Words.of(perBatch ? Per.BATCH : Per.EVENT));

      if (perBatch && !(listener instanceof BatchListener)) {
        section.reject("per", "the type " + type.name() + " takes no batches; set 'per: event'");
      }
      section.refuseOthers();
      var route =
          new Route(
              name,
              listener,
              selection,
              perBatch,
              timeout,
              giveUpAfter,
              filter,
              waits,
              role == BuiltInType.Role.STREAM);
      ListenerWarnings.check(route, watches, section);
      return Optional.of(route);
    } catch (RuntimeException | LinkageError e) {
      section.reject(
          "type",
          type.name() + " could not make its listener (" + e + "); check its keys and its plugin");
      return Optional.empty();
    }
  }

  private Waits waits(
      ListenerOptions options, ListenerType type, Selection selection, Predicate<String> isOurs) {
    boolean messages = selection.forMessages();
    Waits usual = messages ? Waits.MESSAGES : Waits.NONE;
    boolean forPackageManager =
        messages
            && watches.stream()
                .anyMatch(watch -> watch.packages() && selection.covers(watch.name()));
    boolean notableEndsSettle = messages || type.name().equals("webhook");
    BiFunction<String, Duration, Duration> read =
        (key, fallback) -> isOurs.test(key) ? options.duration(key, fallback) : fallback;
    var waits =
        new Waits(
            read.apply("settle", usual.settle()),
            read.apply("settle-max", usual.settleMax()),
            read.apply("at-most-every", usual.atMostEvery()),
            forPackageManager,
            notableEndsSettle);
    if (waits.settle().equals(Watch.NEVER) || waits.atMostEvery().equals(Watch.NEVER)) {
      options.reject(
          waits.settle().equals(Watch.NEVER) ? "settle" : "at-most-every",
          "events would wait for ever; for no wait write 0s");
    }
    return waits;
  }

  private Filter filter(ListenerOptions options, Set<Event.Type> events) {
    Set<String> notBy = new HashSet<>();
    options
        .section()
        .values("not-by", ExpectedAuthors::checked)
        .forEach(entry -> Collections.addAll(notBy, entry, withoutLinks(entry)));
    return Filter.of(options.flag("only-if-present", false), watches, events, notBy);
  }

  /** The kernel names a program without links, and /bin is often one. */
  private static String withoutLinks(String entry) {
    try {
      return entry.startsWith("/") ? Names.of(Names.path(entry).toRealPath()) : entry;
    } catch (IOException e) {
      return entry;
    }
  }

  private Set<String> chosenWatches(Section section) {
    Set<String> chosen = new LinkedHashSet<>();
    section.values("watches", this::watchesNamed).forEach(chosen::addAll);
    section.shown.put("watches", List.copyOf(chosen.isEmpty() ? watchNames : chosen));
    return chosen;
  }

  private static Set<Event.Type> events(Section section, Set<Event.Type> usual) {
    Set<Event.Type> events = words(section, "events", Event.Type.class);
    if (events.isEmpty()) {
      events.addAll(usual);
    }
    section.shown.put("events", events.stream().map(Words::of).toList());
    return events;
  }

  private static ChangeFilter changeFilter(Section section, Predicate<String> isOurs) {
    return new ChangeFilter(
        isOurs.test("only") ? words(section, "only", Only.class) : Set.of(),
        isOurs.test("exclude") ? exclude(section) : List.of());
  }

  private static List<String> exclude(Section section) {
    List<String> patterns = WatchKey.patternsOf(section, "exclude");
    ListenerWarnings.checkExclude(patterns, section);
    return patterns;
  }

  private static <E extends Enum<E>> Set<E> words(Section section, String key, Class<E> type) {
    Set<E> all = EnumSet.noneOf(type);
    section.values(key, text -> Words.parseAll(type, Values.split(text))).forEach(all::addAll);
    return all;
  }

  private List<String> watchesNamed(String text) {
    List<String> names = watchNames.contains(text) ? List.of(text) : Values.split(text);
    for (String name : names) {
      if (!watchNames.contains(name)) {
        throw new IllegalArgumentException(
            "there is no watch '" + name + "'" + Words.hint(name, watchNames));
      }
    }
    return names;
  }

  private ListenerType type(String word) {
    ListenerType type = plugins.types().get(Words.fold(word));
    if (type == null) {
      throw new IllegalArgumentException(
          "'" + word + "' is not one of " + choices() + "; " + plugins.advice());
    }
    return type;
  }

  private String choices() {
    return plugins.types().values().stream().map(ListenerType::name).collect(joining(", "));
  }
}
