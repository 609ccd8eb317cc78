package dev.watchpot.deliver.kafka.client;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.deliver.kafka.Client;
import dev.watchpot.deliver.kafka.Topic;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** A consumer that chooses its partitions itself, and so leaves no trace on the brokers. */
final class ApacheReader implements Client.Reader {
  private static final Duration LONGEST_SILENCE = ofSeconds(30);
  private static final byte[] NOTHING = new byte[0];

  private final Topic topic;
  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Long> ends;
  private long heardAt = System.nanoTime();

  ApacheReader(Topic topic, Consumer<byte[], byte[]> consumer, Instant since) throws IOException {
    this.consumer = consumer;
    this.topic = topic;
    try {
      List<TopicPartition> all =
          consumer.partitionsFor(topic.name()).stream()
              .map(one -> new TopicPartition(topic.name(), one.partition()))
              .toList();
      if (all.isEmpty()) {
        throw new UnknownTopicOrPartitionException();
      }
      consumer.assign(all);
      ends = consumer.endOffsets(all);
      Map<TopicPartition, OffsetAndTimestamp> starts =
          consumer.offsetsForTimes(
              all.stream().collect(toMap(one -> one, one -> Math.max(0, since.toEpochMilli()))));
      ends.forEach(
          (one, end) ->
              consumer.seek(
                  one,
                  Optional.ofNullable(starts.get(one))
                      .map(OffsetAndTimestamp::offset)
                      .orElse(end)));
    } catch (RuntimeException e) {
      throw new IOException(ApacheClient.explain(topic, e), e);
    }
  }

  static Consumer<byte[], byte[]> consumer(Topic topic) throws IOException {
    // Any host, or the broker, may have chosen the compression.
    Codecs.loadAll();
    try {
      return ApacheClient.open(
          topic,
          Map.of(
              "auto.offset.reset",
              "earliest",
              "max.poll.records",
              "2000",
              "fetch.max.bytes",
              "4194304",
              "fetch.max.wait.ms",
              "100",
              "default.api.timeout.ms",
              "10000"),
          settings -> {
            settings.remove("group.id");
            settings.putAll(
                Map.of("allow.auto.create.topics", "false", "enable.auto.commit", "false"));
            return new KafkaConsumer<>(
                settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
          });
    } catch (RuntimeException e) {
      throw new IOException(ApacheClient.explain(topic, e), e);
    }
  }

  @Override
  public Set<Integer> unfinished() throws IOException {
    try {
      return ends.entrySet().stream()
          .filter(end -> consumer.position(end.getKey()) < end.getValue())
          .map(end -> end.getKey().partition())
          .collect(toSet());
    } catch (KafkaException e) {
      throw new IOException(ApacheClient.explain(topic, e), e);
    }
  }

  @Override
  public List<Client.Message> poll(Set<Integer> partitions) throws IOException {
    List<Client.Message> messages = new ArrayList<>();
    try {
      consumer.resume(ends.keySet());
      consumer.pause(
          ends.keySet().stream()
              .filter(one -> !partitions.isEmpty() && !partitions.contains(one.partition()))
              .toList());
      for (ConsumerRecord<byte[], byte[]> one : consumer.poll(ofMillis(200))) {
        messages.add(
            new Client.Message(
                one.partition(),
                requireNonNullElse(one.key(), NOTHING),
                requireNonNullElse(one.value(), NOTHING),
                one.timestamp(),
                one.headers().lastHeader(Client.FORGET) != null));
      }
      // One who follows the topic waits for news, and for a broker to return.
      if (!messages.isEmpty() || partitions.isEmpty()) {
        heardAt = System.nanoTime();
      } else if (System.nanoTime() - heardAt > LONGEST_SILENCE.toNanos()) {
        throw new TimeoutException();
      }
      return messages;
    } catch (KafkaException e) {
      throw new IOException(ApacheClient.explain(topic, e), e);
    }
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }
}
