package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.Listener;
import dev.watchpot.api.Options;
import dev.watchpot.base.text.Redactor;
import dev.watchpot.base.text.Urls;
import dev.watchpot.deliver.summary.Chat;
import java.net.InetAddress;
import java.net.URI;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Reads a {@code webhook} listener's keys. No message of it shows a secret. */
final class WebhookType implements BuiltInType {
  private static final String PREFIX = "whsec_";

  static {
    // The client reads these once, before its first use, which may be a plugin's.
    System.setProperty("jdk.httpclient.allowRestrictedHeaders", "host");
    System.setProperty("jdk.http.auth.tunneling.disabledSchemes", "");
  }

  @Override
  public String name() {
    return "webhook";
  }

  @Override
  public Role role(Options options) {
    return WebhookBody.chat(options).isPresent() ? Role.MESSAGE : Role.ACTION;
  }

  @Override
  public Listener create(Options options, Surroundings surroundings) {
    options.require("url");
    URI given = options.url("url").orElse(URI.create("http://localhost"));
    Chat chat = WebhookBody.chat(options).orElse(null);
    URI url = chat == Chat.DISCORD ? confirmed(given) : given;
    WebhookNetwork network = WebhookNetwork.read(options);
    if (url.getHost() == null && network.proxy().isPresent()) {
      options.reject(
          "proxy",
          "it cannot be asked for a name with an underscore; write another name or a number in 'url'");
    }
    Map<String, String> headers = new LinkedHashMap<>();
    Urls.user(url).ifPresent(user -> headers.put("Authorization", basic(user)));
    network
        .proxy()
        .flatMap(Urls::user)
        .ifPresent(user -> headers.put("Proxy-Authorization", basic(user)));
    headers.putAll(options.secrets("headers"));
    return new Webhook(
        url,
        request(
            options,
            url,
            chat == Chat.TEXT ? "text/plain; charset=utf-8" : "application/json",
            headers),
        options.secret("secret").map(secret -> key(options, secret)).orElse(null),
        WebhookBody.read(options, surroundings),
        network,
        secrets(given, network, headers));
  }

  /** Unless it is asked to wait, Discord reports success for a message that it then drops. */
  private static URI confirmed(URI url) {
    String query = url.getRawQuery();
    return query != null && query.matches("(.*&)?wait=.*")
        ? url
        : URI.create(
            url.toString().replaceFirst("#.*", "") + (query == null ? "?" : "&") + "wait=true");
  }

  private static String basic(String login) {
    return "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8));
  }

  private static Redactor secrets(URI url, WebhookNetwork network, Map<String, String> headers) {
    List<String> secrets = new ArrayList<>(headers.values());
    Stream.of(url.getRawPath(), url.getPath(), url.getRawQuery(), url.getQuery())
        .filter(Objects::nonNull)
        .forEach(secrets::add);
    Stream.concat(Stream.of(url), network.proxy().stream())
        .flatMap(address -> Urls.user(address).stream())
        .forEach(login -> secrets.addAll(List.of(login.split(":", 2))));
    return new Redactor(secrets);
  }

  private static HttpRequest request(
      Options options, URI url, String contentType, Map<String, String> headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(
                url.getHost() == null ? Urls.at(url, InetAddress.getLoopbackAddress()) : url)
            .header("Content-Type", contentType)
            .header("User-Agent", "Watchpot");
    headers.forEach(
        (name, value) -> {
          try {
            if (name.equalsIgnoreCase("Host")) {
              throw new IllegalArgumentException();
            }
            request.setHeader(name, value);
          } catch (IllegalArgumentException e) {
            options.reject(
                "headers",
                "a header cannot be sent; write it as 'Name: one line of plain text', and leave Host and Content-Length to Watchpot");
          }
        });
    return request.build();
  }

  private static @Nullable SecretKeySpec key(Options options, String secret) {
    boolean standard = secret.startsWith(PREFIX);
    try {
      return new SecretKeySpec(
          Base64.getDecoder().decode(standard ? secret.substring(PREFIX.length()) : secret),
          Webhook.HMAC);
    } catch (IllegalArgumentException e) {
      if (standard || secret.isEmpty()) {
        options.reject(
            "secret",
            "it is not base64 after whsec_; make one with: echo whsec_$(openssl rand -base64 32)");
        return null;
      }
      return new SecretKeySpec(secret.getBytes(UTF_8), Webhook.HMAC);
    }
  }
}
