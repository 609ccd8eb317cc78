package dev.watchpot.deliver.kafka;

import dev.watchpot.api.Options;
import dev.watchpot.base.text.Redactor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A topic, and the way to it.
 *
 * @param properties for Kafka's client; any of them may be a secret
 */
public record Topic(List<String> brokers, String name, Map<String, String> properties) {

  /** Reads a listener's keys. */
  public static Topic read(Options options) {
    options.require("brokers");
    List<String> brokers =
        options.list("brokers").stream()
            .flatMap(list -> Arrays.stream(list.strip().split("[,\\s]+")))
            .map(broker -> broker.replaceFirst("^\\w+://", ""))
            .map(broker -> broker.matches(".*:\\d+") ? broker : broker + ":9092")
            .toList();
    if (!brokers.stream()
        .allMatch(
            broker -> broker.matches("([\\w.-]+|\\[[\\w:.%]+]):([1-5]?\\d{1,4}|6[0-5]\\d{3})"))) {
      options.reject("brokers", "write each as HOST:PORT, like kafka1:9092");
    }
    String name = options.text("topic").orElse("watchpot");
    if (!name.matches("[\\w.-]{1,249}")) {
      options.reject(
          "topic",
          "a topic's name has only letters, digits, dots, dashes and underscores; choose another");
    }
    Map<String, String> properties = options.secrets("properties");
    if (!Set.of("all", "-1").contains(properties.getOrDefault("acks", "all"))) {
      options.reject(
          "properties", "with fewer acks than all, events can be lost; remove that line");
    }
    return new Topic(brokers, name, properties);
  }

  /** Returns a message of Kafka's without any word of a password or a key. */
  public String withoutSecrets(String message) {
    return new Redactor(
            properties.entrySet().stream()
                .filter(one -> one.getKey().matches(".*(password|jaas|secret|token|key$).*"))
                .map(Map.Entry::getValue)
                .toList())
        .redact(message);
  }

  @Override
  public String toString() {
    return "the topic " + name + " at " + String.join(", ", brokers);
  }
}
