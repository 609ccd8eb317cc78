package dev.watchpot.app.control;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.app.config.Settings;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.engine.OwnFiles;
import dev.watchpot.engine.Report;
import dev.watchpot.format.Json;
import dev.watchpot.state.Selection;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Trait;
import dev.watchpot.watch.scan.Coverage;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.sensitive.Sensitivity;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The answer to {@code watchpot why}: whether each watch covers a path, and by which rule. */
public final class Why {
  private static final int MAX_LEVELS = 1_200;

  /** A look at a hung share keeps its thread. */
  private static final TimeLimit TIME_LIMIT = new TimeLimit(16, Duration.ofMillis(1_500));

  private final Settings settings;
  private final String path;
  private final Source source;

  /** A watch's verdict on the path, or on another name of the same file. */
  private record Verdict(String name, Coverage coverage) {}

  public Why(Settings settings, Path path) {
    this.settings = settings;
    if (path.getNameCount() > MAX_LEVELS) {
      throw new UsageException(
          "no watch goes deeper than " + MAX_LEVELS + " levels; ask about a folder above it");
    }
    this.path = Pathnames.of(path);
    source = Source.of(path.getFileSystem());
  }

  /** Answers for these watches. {@code live} has the reports of those that are running, by name. */
  public Json answer(Map<Watch, Scope> scopes, Map<String, Report.OfWatch> live) {
    Optional<Map<Watch, Verdict>> looked = TIME_LIMIT.call(() -> verdicts(scopes));
    Map<Watch, Verdict> verdicts = looked.orElseGet(() -> byRulesAlone(scopes));
    Map<String, Json> watches = new LinkedHashMap<>();
    verdicts.forEach(
        (watch, verdict) ->
            watches.put(
                watch.name(),
                json(watch, verdict, requireNonNull(scopes.get(watch)), live.get(watch.name()))));
    return Json.of(
        "path",
        path,
        "covered",
        verdicts.values().stream().anyMatch(one -> one.coverage().covered()),
        "running",
        !live.isEmpty(),
        "disk_answers",
        looked.isPresent(),
        "sensitive",
        sensitive(scopes),
        "watches",
        new Json(watches));
  }

  /** Of the watches that hold the path, the first for which it is sensitive decides. */
  private Optional<Json> sensitive(Map<Watch, Scope> scopes) {
    List<Optional<Sensitivity.Rule>> rules = new ArrayList<>();
    scopes.forEach(
        (watch, scope) -> scope.baseOf(path).ifPresent(base -> rules.add(rule(watch, base))));
    if (rules.isEmpty()) {
      rules.add(rule(Watch.of(source.path(path)).build(), path));
    }
    return rules.stream()
        .flatMap(Optional::stream)
        .max(comparing(Sensitivity.Rule::isSensitive))
        .map(
            rule ->
                Json.of(
                    "value",
                    rule.isSensitive() ? rule.value() : null,
                    "pattern",
                    rule.pattern(),
                    "reason",
                    rule.reason()));
  }

  private Optional<Sensitivity.Rule> rule(Watch watch, String base) {
    return new Sensitivity(watch, settings.packageRoot()).rule(path, base, true);
  }

  private Map<Watch, Verdict> verdicts(Map<Watch, Scope> scopes) {
    // An event for the file itself comes under whatever name leads to its folder.
    String real = Pathnames.child(real(Pathnames.parent(path)), Pathnames.name(path));
    Map<Watch, Verdict> verdicts = new LinkedHashMap<>();
    scopes.forEach(
        (watch, scope) -> {
          Coverage own = isNear(scope) ? Coverage.of(path, scope, source) : null;
          if (own != null) {
            verdicts.put(watch, new Verdict(path, own));
          }
          if (own == null || !own.covered()) {
            otherNames(real, scope)
                .map(name -> new Verdict(name, Coverage.of(name, scope, source)))
                .filter(other -> other.coverage().covered())
                .findFirst()
                .ifPresent(other -> verdicts.put(watch, other));
          }
        });
    return verdicts;
  }

  private Stream<String> otherNames(String real, Scope scope) {
    return scope.bases().stream()
        .flatMap(
            base -> {
              // To resolve a path on a share could hang, though the question is about another.
              String target =
                  source.mounts().holding(base).traits().has(Trait.REMOTE) ? base : real(base);
              return Pathnames.within(real, target)
                  ? Stream.of(
                      real.equals(target)
                          ? base
                          : Pathnames.child(base, Pathnames.below(real, target)))
                  : Stream.empty();
            });
  }

  private String real(String key) {
    return Pathnames.of(OwnFiles.real(source.path(key)));
  }

  private Map<Watch, Verdict> byRulesAlone(Map<Watch, Scope> scopes) {
    Map<Watch, Verdict> verdicts = new LinkedHashMap<>();
    scopes.forEach(
        (watch, scope) -> {
          if (isNear(scope)) {
            verdicts.put(watch, new Verdict(path, Coverage.byRulesAlone(path, scope, source)));
          }
        });
    return verdicts;
  }

  private boolean isNear(Scope scope) {
    return scope.bases().stream()
        .anyMatch(base -> Pathnames.within(path, base) || Pathnames.within(base, path));
  }

  private Json json(Watch watch, Verdict verdict, Scope scope, Report.@Nullable OfWatch live) {
    String base = scope.baseOf(verdict.name()).orElse(Pathnames.TOP);
    Coverage coverage = verdict.coverage();
    Scope.Rule rule = coverage.rule();
    Json json =
        Json.of(
            "covered",
            coverage.covered(),
            "path",
            verdict.name(),
            "because",
            because(verdict),
            "key",
            rule.key(),
            "value",
            rule.value(),
            "place",
            settings.places().of(watch.name(), rule.key(), rule.value()));
    if (!coverage.covered()) {
      return json;
    }
    json =
        Intervals.add(json, watch, live)
            .with(
                "listeners",
                settings.routes().stream()
                    .filter(route -> route.selection().covers(watch.name()))
                    .map(route -> listener(route, verdict.name(), base))
                    .toList());
    return live == null
        ? json
        : json.with(
            "state",
            Words.of(live.state()),
            "settling",
            live.held().why(verdict.name()).isPresent(),
            "held",
            live.held().why(verdict.name()).map(Words::of),
            "unreadable",
            live.status().outages().entrySet().stream()
                .filter(outage -> Pathnames.within(verdict.name(), outage.getKey()))
                .map(outage -> outage.getValue().reason())
                .findFirst());
  }

  private static Json listener(Route route, String path, String watched) {
    Selection selection = route.selection();
    return Json.of(
        "name",
        route.name(),
        "events",
        words(selection.types()),
        "only",
        words(selection.changes().only()),
        "skip",
        words(selection.skip()),
        "excluded",
        selection.changes().excludes(path, watched, false));
  }

  private static List<String> words(Set<? extends Enum<?>> constants) {
    return constants.stream().sorted().map(Words::of).toList();
  }

  private static String because(Verdict verdict) {
    Coverage coverage = verdict.coverage();
    String value = coverage.rule().value();
    String subject = coverage.at().equals(verdict.name()) ? "it" : "the folder " + coverage.at();
    return switch (coverage.rule().key()) {
      case "exclude" ->
          subject
              + (coverage.covered() ? " is taken back from exclude by '" : " is excluded by '")
              + value
              + "'";
      case "include" ->
          value.isEmpty()
              ? "it matches no pattern of include"
              : (coverage.covered() ? "it is included by '" : "it is taken back from include by '")
                  + value
                  + "'";
      case "max-depth" -> "it lies deeper than the max-depth of " + value;
      case "follow-symlinks" ->
          coverage.at()
              + (value.equals("true")
                  ? " is a link that leads in a circle, or nowhere"
                  : " is a link, and follow-symlinks is off");
      case "one-file-system" ->
          subject
              + (value.equals("true")
                  ? " is another file system, and one-file-system is on"
                  : " belongs to the kernel or an automounter; name it in paths");
      case "own" -> "Watchpot itself writes " + value;
      case "file" -> coverage.at() + " is not a folder";
      default ->
          coverage.covered()
              ? "it is watched by the path " + value
              : value.contains("*")
                  ? subject + " does not match " + value
                  : "only what lies below it is watched";
    };
  }
}
