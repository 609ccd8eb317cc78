package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.DeliveryException;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * Takes a host off the list, by sending its latest record again with a header. Every reader must
 * cope with an event that comes twice, so one that knows no such header sees nothing new.
 */
public final class FleetForgetting {
  private FleetForgetting() {}

  public static void forget(Topic topic, String host, Consumer<String> warnings)
      throws IOException {
    Client.Message mark = mark(HostList.of(topic, warnings), host);
    try (Client.Sender sender = Client.load().sender(topic)) {
      sender.send(List.of(mark));
    } catch (DeliveryException e) {
      throw new IOException(
          "forgetting has to write to the topic, which failed: " + Words.why(e), e);
    }
  }

  static Client.Message mark(HostList hostList, String host) {
    Client.Message latest =
        hostList
            .latest(host)
            .orElseThrow(() -> HostList.unknown("host", host, hostList.listed().keySet()));
    return new Client.Message(
        latest.partition(), host.getBytes(UTF_8), latest.value(), Math.max(0, latest.time()), true);
  }
}
