package dev.watchpot.deliver.listener;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped program, with a real proxy and a private CA between it and its receiver. */
class WebhookNetworkIT {
  private final List<Headers> requests = new CopyOnWriteArrayList<>();
  private final List<AutoCloseable> started = new ArrayList<>();
  private String plain;
  private String secure;
  @TempDir Path home;

  @BeforeEach
  void serve() throws Exception {
    Shell.needs("openssl");
    Shell.needs("tinyproxy");
    Shell.sh(
        home,
        """
        mkdir w; touch w/a
        new='openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'
        $new -subj /CN=ca -keyout ca.key -out ca.pem
        $new -subj /CN=hook -keyout hook.key -out hook.pem -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1
        openssl pkcs12 -export -in hook.pem -inkey hook.key -passout pass:p -out hook.p12
        """);
    char[] password = {'p'};
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(home.resolve("hook.p12").toFile(), password), password);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    HttpsServer server = HttpsServer.create();
    server.setHttpsConfigurator(new HttpsConfigurator(context));
    secure = "https://" + start(server);
    plain = "http://" + start(HttpServer.create());
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable server : started) {
      server.close();
    }
  }

  @Test
  void bothSchemesPassAProxyWhichAloneSeesItsPassword() throws Exception {
    List<String> listeners = new ArrayList<>();
    for (String proxy : List.of(proxy(""), "me:hunter%32@" + proxy("BasicAuth me hunter2"))) {
      listeners.add("url: '" + plain + "', proxy: 'http://" + proxy + "'");
      listeners.add("url: '" + secure + "', proxy: 'http://" + proxy + "', ca-file: ca.pem");
    }
    assertThat(run(listeners)).doesNotContain("hunter", "ERROR");
    assertThat(requests)
        .hasSize(4)
        .noneMatch(headers -> headers.containsKey("Proxy-Authorization"));
    assertThat(requests).filteredOn(headers -> headers.containsKey("Via")).hasSize(2);
  }

  @Test
  void eachObstacleIsNamed() throws Exception {
    String proxy = proxy("BasicAuth me hunter2");
    String closed = "127.0.0.1:" + closedPort();
    String log =
        run(
            List.of(
                "url: '" + secure + "', proxy: 'http://" + proxy + "'",
                "url: '" + plain + "', proxy: 'http://" + proxy + "'",
                "url: '" + secure + "', proxy: 'http://me:hunter3@" + proxy + "'",
                "url: '" + secure + "', proxy: 'http://me:hunter2@" + closed + "'",
                "url: '" + secure + "', proxy: 'http://me:hunter2@" + proxy + "'",
                "url: '" + secure.replace("127.0.0.1", "localhost") + "', ca-file: ca.pem",
                "url: 'http://" + closed + "'"));
    assertThat(log)
        .containsPattern("hook0.*the proxy wants a login")
        .containsPattern("hook1.*the proxy wants a login")
        .containsPattern("hook2.*the proxy refuses the login")
        .containsPattern("hook3.*connection refused \\(the proxy\\)")
        .containsPattern("hook4.*'ca-file'")
        .containsPattern("hook5.*matching localhost")
        .containsPattern("hook6.*https_proxy is set.*'proxy'")
        .doesNotContain("hunter");
    assertThat(requests).isEmpty();
  }

  @Test
  void checkRefusesADamagedCertificate() throws Exception {
    Shell.sh(home, "{ cat ca.pem; head -3 hook.pem; } >cut.pem");
    Shell.Result result =
        Program.call("check", "-c", config(List.of("url: '" + secure + "', ca-file: cut.pem")));
    assertThat(result.status()).isNotZero();
    assertThat(result.err()).contains("c.yaml:4", "certificate 2 in", "is damaged");
  }

  private String run(List<String> listeners) throws IOException {
    ProcessBuilder command = Program.command("run", "--once", "-c", config(listeners));
    command.environment().put("https_proxy", "http://127.0.0.1:" + closedPort());
    Shell.Result result = Shell.call(command);
    return result.out() + result.err();
  }

  private Path config(List<String> listeners) throws IOException {
    var text =
        new StringBuilder(
            "state-dir: state\nwatches: {w: {paths: w, report-existing: yes}}\nlisteners:\n");
    for (int i = 0; i < listeners.size(); i++) {
      text.append(
          "  hook%d: {type: webhook, give-up-after: 0s, %s}\n".formatted(i, listeners.get(i)));
    }
    return Files.writeString(home.resolve("c.yaml"), text, UTF_8);
  }

  private String start(HttpServer server) throws IOException {
    server.bind(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          requests.add(exchange.getRequestHeaders());
          exchange.sendResponseHeaders(204, -1);
        });
    server.start();
    started.add(() -> server.stop(0));
    return "127.0.0.1:" + server.getAddress().getPort() + "/hook";
  }

  private String proxy(String more) throws IOException {
    int port = freePort();
    Path config =
        Files.writeString(
            home.resolve(port + ".conf"),
            "Listen 127.0.0.1\nPort " + port + "\nTimeout 30\nLogLevel Info\n" + more + "\n");
    var proxy = new Program(new ProcessBuilder("tinyproxy", "-d", "-c", config.toString()));
    started.add(proxy);
    proxy.awaitLine("Accepting connections");
    return "127.0.0.1:" + port;
  }

  /** The socket does not listen, but it keeps other tests from taking its port. */
  private int closedPort() throws IOException {
    var socket = new Socket();
    started.add(socket);
    socket.bind(new InetSocketAddress("127.0.0.1", 0));
    return socket.getLocalPort();
  }

  private static int freePort() throws IOException {
    try (var probe = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      return probe.getLocalPort();
    }
  }
}
