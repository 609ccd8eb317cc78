package dev.watchpot.deliver.listener;

import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.api.Options;
import dev.watchpot.api.Stat;
import dev.watchpot.base.text.Urls;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Chat;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.deliver.summary.Template;
import dev.watchpot.format.Encoding;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.Json;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a webhook makes of its events, by the keys {@code format} and {@code body}. */
sealed interface WebhookBody {
  /** Returns the body, and then any shorter ones for a receiver that finds it too large. */
  Stream<String> of(List<Event> events);

  /** Returns whether it is for a person, and so is shortened and tried again if it is refused. */
  default boolean isMessage() {
    return false;
  }

  default int batchLimit() {
    return 1_000;
  }

  /** Returns whether it could be meant for Teams, whose older hooks fail with status 200. */
  default boolean mayGoToTeams() {
    return false;
  }

  /** The events themselves. */
  record Events(Encoding format, boolean asArray) implements WebhookBody {
    @Override
    public Stream<String> of(List<Event> events) {
      return Stream.of(
          asArray
              ? events.stream().map(format::of).collect(joining(",", "[", "]"))
              : format.of(events.get(0)));
    }
  }

  /** The user's own JSON. */
  record Filled(Template template) implements WebhookBody {
    @Override
    public Stream<String> of(List<Event> events) {
      return template.fillShorterEachTime(events, EventJson::escape);
    }

    @Override
    public boolean isMessage() {
      return template.hasSummary();
    }

    @Override
    public int batchLimit() {
      return template.usesBatch() ? Integer.MAX_VALUE : WebhookBody.super.batchLimit();
    }

    @Override
    public boolean mayGoToTeams() {
      return true;
    }
  }

  /** One message for a person. */
  record Message(Chat chat, String historyCommand) implements WebhookBody {
    @Override
    public Stream<String> of(List<Event> events) {
      Summary message = Summary.of(events, historyCommand);
      return Stream.of(chat.body(message), chat.shortBody(message)).distinct();
    }

    @Override
    public boolean isMessage() {
      return true;
    }

    @Override
    public int batchLimit() {
      return Integer.MAX_VALUE;
    }

    @Override
    public boolean mayGoToTeams() {
      return chat == Chat.TEAMS;
    }
  }

  static Optional<Chat> chat(Options options) {
    return format(options, Chat.values());
  }

  static WebhookBody read(Options options, Surroundings surroundings) {
    Optional<Chat> chat = chat(options);
    Optional<Encoding> encoding = format(options, Encoding.values());
    Optional<String> text = options.text("body");
    Optional<String> format = options.text("format");
    if (format.isPresent() && chat.isEmpty() && encoding.isEmpty()) {
      String choices =
          Stream.<Enum<?>>concat(Stream.of(Encoding.values()), Stream.of(Chat.values()))
              .map(Words::of)
              .collect(joining(", "));
      options.reject("format", "'" + format.get() + "' is not one of " + choices);
    } else if (text.isPresent()
        && (chat.isPresent() || encoding.equals(Optional.of(Encoding.ECS)))) {
      options.reject(
          "format",
          "'body' replaces the event, so the format has no effect; remove one of the two");
    }
    if (chat.isPresent()) {
      return new Message(chat.get(), surroundings.historyCommand());
    }
    return text.flatMap(body -> BuiltIn.template(options, "body", body, surroundings))
        .map(template -> filled(options, template))
        .orElseGet(() -> new Events(encoding.orElse(Encoding.JSON), BuiltIn.isPerBatch(options)));
  }

  private static WebhookBody filled(Options options, Template template) {
    if (template.hasPlaces()
        && options
            .url("url")
            .map(Urls::host)
            .filter(host -> host.matches("(.*\\.)?(slack|discord|discordapp)\\.com"))
            .isPresent()) {
      options.warn(
          "body",
          "a file's name in it can ping a whole channel; use 'format: slack' or 'format: discord' in its place");
    }
    var stat = new Stat(0, Instant.EPOCH, Instant.EPOCH, 0, 0, 0, null, null);
    Event sample = Event.builder(Event.Type.CREATED, "w", Path.of("/f")).after(stat).build();
    if (!Json.isJson(template.fill(sample, EventJson::escape))) {
      options.reject("body", "it is not JSON; write it like '{\"text\": \"{path} was {event}\"}'");
    } else if (BuiltIn.isPerBatch(options) && !template.usesBatch() && !template.namesAFile()) {
      options.warn(
          "body",
          "it tells only of the last event of a batch; use {count} or {summary} in it, or set 'per: event'");
    }
    return new Filled(template);
  }

  private static <E extends Enum<E>> Optional<E> format(Options options, E[] choices) {
    String word = Words.fold(options.text("format").orElse(""));
    return Stream.of(choices).filter(choice -> Words.of(choice).equals(word)).findFirst();
  }
}
