package dev.watchpot.deliver.kafka;

import static java.time.Duration.ofDays;

import dev.watchpot.api.Listener;
import dev.watchpot.api.Options;
import dev.watchpot.deliver.listener.BuiltInType;
import dev.watchpot.deliver.listener.Surroundings;
import dev.watchpot.format.Encoding;
import java.time.Duration;
import java.util.Optional;

/** Reads a {@code kafka} listener's keys. */
public final class KafkaType implements BuiltInType {
  /** Returns the name of the topic that a listener sends to, if it is of this type. */
  public static Optional<String> topicOf(Listener listener) {
    return listener instanceof KafkaListener kafka
        ? Optional.of(kafka.topic().name())
        : Optional.empty();
  }

  @Override
  public String name() {
    return "kafka";
  }

  /** A broker that is down over a long weekend must cost no event. */
  @Override
  public Duration giveUpAfter() {
    return ofDays(7);
  }

  @Override
  public Role role(Options options) {
    return Role.STREAM;
  }

  @Override
  public boolean yieldsToPlugin() {
    return true;
  }

  @Override
  public Listener create(Options options, Surroundings surroundings) {
    return new KafkaListener(Topic.read(options), Encoding.read(options));
  }
}
