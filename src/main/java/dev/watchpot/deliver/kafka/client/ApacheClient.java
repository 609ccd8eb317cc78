package dev.watchpot.deliver.kafka.client;

import dev.watchpot.api.DeliveryException;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.Client;
import dev.watchpot.deliver.kafka.Topic;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Apache's own client, with its failures put into plain words. */
public final class ApacheClient implements Client {
  @Override
  public Sender sender(Topic topic) throws DeliveryException {
    return new ApacheSender(topic, ApacheSender.producer(topic));
  }

  @Override
  public Reader reader(Topic topic, Instant since) throws IOException {
    return new ApacheReader(topic, ApacheReader.consumer(topic), since);
  }

  /** Makes a producer or a consumer from our defaults and, over them, the user's properties. */
  static <T> T open(
      Topic topic, Map<String, Object> defaults, Function<Map<String, Object>, T> maker) {
    Map<String, Object> settings =
        new HashMap<>(
            Map.of(
                "bootstrap.servers",
                String.join(",", topic.brokers()),
                "client.id",
                "watchpot",
                "enable.metrics.push",
                "false",
                "metric.reporters",
                ""));
    settings.putAll(defaults);
    settings.putAll(topic.properties());
    // The client finds its own classes through this loader, and its threads inherit it.
    Thread.currentThread().setContextClassLoader(ApacheClient.class.getClassLoader());
    return maker.apply(settings);
  }

  static String explain(Topic topic, Throwable failure) {
    Throwable last = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      last = cause;
      if (cause instanceof SslAuthenticationException) {
        return "TLS with "
            + topic
            + " failed; check that the certificate is trusted and names that host";
      } else if (cause instanceof AuthenticationException) {
        return "the login to "
            + topic
            + " was refused; check the user, the password and sasl.mechanism";
      } else if (cause instanceof AuthorizationException) {
        return "this user has no right to " + topic + "; grant it there";
      } else if (cause instanceof UnknownTopicOrPartitionException) {
        return topic + " does not exist; create it, or name another";
      }
    }
    if (last instanceof TimeoutException || last instanceof InterruptedException) {
      return "no answer from "
          + topic
          + "; check that the brokers run, their addresses, and security.protocol";
    }
    return "cannot use "
        + topic
        + " ("
        + topic.withoutSecrets(Words.why(last))
        + ")"
        + (failure instanceof KafkaException ? "; check brokers and properties" : "");
  }
}
