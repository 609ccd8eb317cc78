package dev.watchpot.deliver.listener;

import dev.watchpot.api.Options;
import dev.watchpot.base.text.Urls;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.tls.CaFile;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.nio.channels.UnresolvedAddressException;
import java.security.GeneralSecurityException;
import java.security.cert.CertPathBuilderException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** How a webhook gets to its receiver: the keys {@code proxy} and {@code ca-file}. */
record WebhookNetwork(Optional<URI> proxy, Optional<CaFile> trusted) {
  /** Less than a listener's usual timeout, whose error could not say what was waited for. */
  private static final Duration CONNECTING = Duration.ofSeconds(20);

  private static final Pattern SERVER =
      Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+]):([1-9]\\d{0,4})");
  private static final Pattern NO_TUNNEL = Pattern.compile("Tunnel failed, got: (\\d+)");

  /**
   * Java 17 cannot close a client, whose threads end only once it is garbage. So a reload finds the
   * old client here, and one that no listener holds any more can go.
   */
  private static final Map<WebhookNetwork, WeakReference<HttpClient>> CLIENTS = new HashMap<>();

  static WebhookNetwork read(Options options) {
    Optional<String> text = options.secret("proxy");
    Optional<URI> proxy = text.flatMap(WebhookNetwork::parse);
    if (text.isPresent() && proxy.isEmpty()) {
      options.reject(
          "proxy",
          "write it like http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with %2F for a slash and %23 for a # in the login");
    }
    return new WebhookNetwork(proxy, CaFile.of(options));
  }

  HttpClient client() throws GeneralSecurityException, IOException {
    synchronized (CLIENTS) {
      CLIENTS.values().removeIf(held -> held.refersTo(null));
      WeakReference<HttpClient> known = CLIENTS.get(this);
      HttpClient client = known == null ? null : known.get();
      if (client == null) {
        client = newClient();
        CLIENTS.put(this, new WeakReference<>(client));
      }
      return client;
    }
  }

  /** Returns what to say after the receiver's name. */
  String through() {
    return proxy.map(at -> " through the proxy " + Urls.server(at)).orElse("");
  }

  /** Returns what a 407 means. */
  String loginAdvice() {
    if (proxy.isEmpty()) {
      return "a proxy on the way wants a login; name it in 'proxy', as http://USER:PASSWORD@HOST:PORT";
    }
    return Urls.user(proxy.get()).isPresent()
        ? "the proxy refuses the login; check the user and the password in 'proxy'"
        : "the proxy wants a login; write 'proxy' as http://USER:PASSWORD@HOST:PORT";
  }

  /** The JDK's client says nothing in words when it cannot connect. */
  String why(IOException failure) {
    String whose = proxy.isPresent() ? " (the proxy)" : "";
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof UnresolvedAddressException || cause instanceof UnknownHostException) {
        return "no such host" + whose;
      } else if (cause instanceof CertPathBuilderException) {
        return "no trusted CA has signed its certificate; if a private one has, name that in 'ca-file'";
      }
    }
    Matcher tunnel = NO_TUNNEL.matcher(Words.why(failure));
    if (tunnel.find()) {
      // Some proxies say 401 to a wrong password.
      return tunnel.group(1).equals("401")
          ? loginAdvice()
          : "the proxy answered " + tunnel.group(1) + " and opened no tunnel";
    }
    return failure instanceof ConnectException && failure.getMessage() == null
        ? "connection refused" + whose
        : Words.why(failure);
  }

  /** Returns a hint for those who expect the usual variables to count, or an empty text. */
  String hint() {
    return Stream.of("https_proxy", "HTTPS_PROXY", "http_proxy", "HTTP_PROXY")
        .filter(name -> proxy.isEmpty() && !System.getenv().getOrDefault(name, "").isBlank())
        .findFirst()
        .map(name -> "; " + name + " is set, but Watchpot uses only the listener's key 'proxy'")
        .orElse("");
  }

  /** Leaves out the password. */
  @Override
  public String toString() {
    return "the network" + through();
  }

  private HttpClient newClient() throws GeneralSecurityException, IOException {
    HttpClient.Builder client =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(CONNECTING);
    if (proxy.isPresent()) {
      String host = Urls.host(proxy.get());
      int port = Integer.parseInt(Urls.server(proxy.get()).substring(host.length() + 1));
      // The name is looked up for each connection, as the proxy may move.
      client.proxy(ProxySelector.of(InetSocketAddress.createUnresolved(host, port)));
    }
    if (trusted.isPresent()) {
      client.sslContext(trusted.get().context());
    }
    return client.build();
  }

  private static Optional<URI> parse(String text) {
    try {
      var url = new URI(text);
      Matcher server = SERVER.matcher(Urls.server(url));
      return Optional.of(url)
          .filter(
              any ->
                  text.matches("(?i)http://[^/?#]+/?")
                      && server.matches()
                      && Integer.parseInt(server.group(1)) <= 65_535);
    } catch (URISyntaxException e) {
      return Optional.empty();
    }
  }
}
