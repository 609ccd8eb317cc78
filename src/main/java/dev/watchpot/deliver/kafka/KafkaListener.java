package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.StopAnnouncer;
import dev.watchpot.format.Encoding;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventParser;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends events to a topic, with their host as the key, so that each host's stay in order. */
final class KafkaListener implements BatchListener, StopAnnouncer, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaListener.class);

  private final Topic topic;
  private final Encoding format;
  private volatile Client.@Nullable Sender sender;

  /** The size of the largest record with a diff that the topic has taken. */
  private int largestTaken;

  KafkaListener(Topic topic, Encoding format) {
    this.topic = topic;
    this.format = format;
  }

  Topic topic() {
    return topic;
  }

  @Override
  public int batchLimit() {
    return 5_000;
  }

  @Override
  public void onBatch(List<Event> events) throws DeliveryException, IOException {
    List<Client.Message> together = new ArrayList<>();
    long bytes = 0;
    for (Event event : events) {
      Client.Message message = message(event);
      // One that may be too large goes alone, or its shorter form would come after later events.
      boolean alone = event.diff().isPresent() && message.value().length > largestTaken;
      bytes += message.value().length;
      if (alone || bytes > 4 << 20) {
        send(together);
        together.clear();
        bytes = 0;
      }
      if (alone) {
        sendAlone(event, message);
      } else {
        together.add(message);
      }
    }
    send(together);
  }

  @Override
  public void announceStop(List<Event> heartbeats) {
    try (var once = new KafkaListener(topic, format)) {
      once.onBatch(heartbeats);
    } catch (DeliveryException | IOException e) {
      LOG.warn("this host will look silent, since its stop could not be told: {}", Words.why(e));
    }
  }

  @Override
  public void close() {
    Optional.ofNullable(sender).ifPresent(Client.Sender::close);
    sender = null;
  }

  private void sendAlone(Event event, Client.Message message)
      throws DeliveryException, IOException {
    try {
      send(List.of(message));
      largestTaken = message.value().length;
    } catch (DeliveryException e) {
      if (!e.isTooLarge()) {
        throw e;
      }
      // An event's builder cannot remove a diff, so this goes through its JSON.
      Map<String, Object> fields =
          new LinkedHashMap<>(Json.parse(EventJson.of(event).getBytes(UTF_8)).fields());
      fields.remove("diff");
      send(
          List.of(
              message(
                  EventParser.event(
                      new Json(fields).with("reason", "too large for the topic"),
                      event.path().getFileSystem()))));
      LOG.warn(
          "the event for {} is too large for {}, and went without its diff",
          Names.of(event.path()),
          topic);
    }
  }

  private void send(List<Client.Message> messages) throws DeliveryException, IOException {
    if (!messages.isEmpty()) {
      Client.Sender open = sender != null ? sender : Client.load().sender(topic);
      sender = open;
      try {
        open.send(messages);
      } catch (DeliveryException e) {
        // What it still holds must not arrive after the next attempt's records.
        close();
        largestTaken = e.isTooLarge() && messages.size() > 1 ? 0 : largestTaken;
        throw e;
      }
    }
  }

  private Client.Message message(Event event) {
    // A broker refuses a time far ahead of its own, as after a jump of the clock.
    return new Client.Message(
        0,
        event.host().getBytes(UTF_8),
        format.of(event).getBytes(UTF_8),
        Math.max(0, Math.min(event.time().toEpochMilli(), System.currentTimeMillis())));
  }
}
