package dev.watchpot.format;

import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The processes that made a change, as JSON and as text. */
public final class Authors {
  private static final int MAX_PARENTS_SHOWN = 2;

  private Authors() {}

  public static Json json(Author writer) {
    return Json.of(
        "pid",
        writer.pid(),
        "name",
        writer.name(),
        "program",
        writer.program(),
        "uid",
        writer.uid(),
        "user",
        writer.user(),
        "login_uid",
        writer.loginUid(),
        "login",
        writer.login(),
        "unit",
        writer.unit(),
        "parents",
        EventJson.unlessEmpty(writer.parents()),
        "parent_programs",
        EventJson.unlessEmpty(writer.parentPrograms()));
  }

  public static Author parse(Json json) {
    return new Author(
        json.number("pid").orElseThrow(),
        json.text("name"),
        json.text("program"),
        json.number("uid"),
        json.text("user"),
        json.number("login_uid"),
        json.text("login"),
        json.text("unit"),
        json.texts("parents"),
        json.texts("parent_programs"));
  }

  /** Returns an event's writers, and says so if there may be more. */
  public static String text(Event event) {
    return text(event.by(), event.byComplete());
  }

  public static String text(List<Author> writers, boolean complete) {
    return text(writers) + (writers.isEmpty() || complete ? "" : " and perhaps others");
  }

  /** Returns such as {@code alice as root (sed < sudo < bash)}, and nothing for no writer. */
  public static String text(List<Author> writers) {
    return writers.stream()
        .filter(one -> writers.stream().noneMatch(other -> saysMore(other, one)))
        .map(Authors::text)
        .distinct()
        .collect(joining(", "));
  }

  /** A process that wrote just as it started its program is listed once more, with no name. */
  private static boolean saysMore(Author named, Author nameless) {
    return named.pid() == nameless.pid()
        && named.name().isPresent()
        && nameless.name().isEmpty()
        && (nameless.uid().isEmpty() || nameless.uid().equals(named.uid()));
  }

  private static String text(Author writer) {
    Optional<String> user = writer.user().or(() -> writer.uid().map(uid -> "uid " + uid));
    Optional<String> login = writer.login().or(() -> writer.loginUid().map(uid -> "uid " + uid));
    String person =
        Stream.of(login, user).flatMap(Optional::stream).distinct().collect(joining(" as "));
    String process =
        Stream.concat(
                Stream.of(writer.name().orElse("pid " + writer.pid())),
                writer.parents().stream().limit(MAX_PARENTS_SHOWN))
            .collect(joining(" < "));
    return (person.isEmpty() ? "an unknown user" : person) + " (" + process + ")";
  }
}
