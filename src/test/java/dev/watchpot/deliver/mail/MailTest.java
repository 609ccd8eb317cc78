package dev.watchpot.deliver.mail;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.testing.Certificate;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MailTest {
  private static final String LOGIN = "me@example.org:p/+%25é@";
  private static final List<Event> EVENTS =
      List.of(Samples.created("/café"), Samples.created("/b"));

  @TempDir static Path home;
  private final Smtp smtp = new Smtp();

  @BeforeAll
  static void writeCertificates() throws Exception {
    Smtp.writeCertificates(home);
    Files.writeString(home.resolve("right.key"), Certificate.LOOPBACK.privateKeyPem());
  }

  @AfterEach
  void stop() {
    smtp.close();
  }

  @Test
  void oneMailTellsOfAllEvents() throws Exception {
    to("[a@x.org, b@x.org, a@x.org]").onBatch(EVENTS);

    assertThat(only())
        .containsEntry("recipients", "a@x.org,b@x.org")
        .containsEntry("sender", "watchpot@web1")
        .containsEntry("To", "a@x.org, b@x.org")
        .hasEntrySatisfying("Message-ID", id -> assertThat(id).matches("<id-1\\.2\\.\\w+@web1>"))
        .containsEntry("Auto-Submitted", "auto-generated")
        .containsKey("Date");
    assertThat(only().get("Subject")).startsWith("[Watchpot] 2 changes on web1");
    assertThat(only().get("text")).contains("/café", "/b");
  }

  @Test
  void theSubjectSaysThatSomethingIsNotable() throws Exception {
    to("a@x.org").onEvent(Samples.created("/a").toBuilder().notable(true).build());

    assertThat(only().get("Subject"))
        .startsWith("[Watchpot] Needs a look: 1 notable change on web1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "é\r\nBcc: b@x.org",
        "\n.\nRCPT TO:<b@x.org>\n",
        "=?utf-8?q?=0ABcc:_b@x.org?=",
        "\u2028\u0085"
      })
  void aNameAddsNoHeaderAndNoRecipient(String name) throws Exception {
    listener(
            smtp.start("plain", ""), "to: a@x.org\nfrom: me@x.org\nper: event\nsubject: 'é {path}'")
        .onEvent(Samples.created("/" + name + "x".repeat(200)));

    assertThat(only())
        .containsEntry("recipients", "a@x.org")
        .containsEntry("From", "me@x.org")
        .doesNotContainKey("Bcc");
    assertThat(only().get("Subject")).matches("é /.{0,117}");
    assertThat(only().get("text")).contains("x".repeat(100));
  }

  @ParameterizedTest
  @ValueSource(strings = {"starttls", "tls", "misnamed-starttls", "misnamed-tls"})
  void withoutAPasswordAnyCertificateDoesOnLoopback(String server) throws Exception {
    listener(smtp.start(server, ""), "to: a@x.org").onBatch(EVENTS);

    assertThat(only()).containsEntry("tls", "true").containsEntry("login", "false");
  }

  @ParameterizedTest
  @CsvSource({"starttls, 127.0.0.1", "tls, 127.0.0.1", "starttls, localhost", "tls, localhost"})
  void itLogsInOverTls(String server, String host) throws Exception {
    listener(
            smtp.start(server, LOGIN).replace("127.0.0.1", host), "to: a@x.org\nca-file: right.pem")
        .onBatch(EVENTS);

    assertThat(only()).containsEntry("tls", "true").containsEntry("login", "true");
  }

  @ParameterizedTest
  @CsvSource({
    "plain, ca-file: right.pem, offers no STARTTLS",
    "broken-starttls, '', 454",
    "starttls, '', is not trusted",
    "tls, '', is not trusted",
    "misnamed-starttls, ca-file: wrong.pem, is not trusted",
    "misnamed-tls, ca-file: wrong.pem, is not trusted"
  })
  void aPasswordGoesOnlyToAServerThatProvesItsName(String server, String keys, String problem)
      throws Exception {
    BatchListener listener = listener(smtp.start(server, LOGIN), "to: a@x.org\n" + keys);

    assertThatThrownBy(() -> listener.onBatch(EVENTS))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(problem);
    assertThat(smtp.hasSeenAPassword()).isFalse();
    assertThat(smtp.mails()).isEmpty();
  }

  @Test
  void aWrongPasswordIsTriedAgainAndNotShown() throws Exception {
    BatchListener listener =
        listener(smtp.start("starttls", "me:hunter2@"), "to: a@x.org\nca-file: right.pem");

    assertThatThrownBy(() -> listener.onBatch(EVENTS))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("refused the login: 535")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void oneUnknownRecipientIsGivenUpAndTheOthersGetTheMail() throws Exception {
    DeliveryException failure = failure(to("[unknown@x.org, a@x.org]"));

    assertThat(failure.pause()).isEmpty();
    assertThat(failure).hasMessageContaining("unknown@x.org (550 5.1.1 no such user); the other");
    assertThat(only()).containsEntry("recipients", "a@x.org");
  }

  @ParameterizedTest
  @ValueSource(strings = {"unknown@x.org", "busy@x.org", "[unknown@x.org, busy@x.org]"})
  void aMailThatNobodyGotIsTriedAgain(String recipients) throws Exception {
    assertThat(failure(to(recipients)).pause()).contains(Duration.ZERO);
    assertThat(smtp.mails()).isEmpty();
  }

  @Test
  void onlyTheRecipientThatWasPutOffGetsTheMailLater() throws Exception {
    BatchListener listener = to("[a@x.org, busy@x.org]");
    assertThat(failure(listener).pause()).contains(Duration.ofMinutes(1));
    smtp.acceptBusyRecipients();

    listener.onBatch(EVENTS);
    listener.onBatch(EVENTS.subList(0, 1));

    assertThat(smtp.mails())
        .map(mail -> mail.get("recipients") + mail.get("Message-ID").replaceFirst("\\.\\w+@", "@"))
        .containsExactly(
            "a@x.org<id-1.2@web1>", "busy@x.org<id-1.2@web1>", "a@x.org,busy@x.org<id-1.1@web1>");
  }

  @Test
  void oneBusyRecipientDoesNotHoldUpTheOthersForLong() throws Exception {
    BatchListener listener = to("[a@x.org, busy@x.org]");
    for (int i = 1; i < 15; i++) {
      assertThat(failure(listener).pause()).isPresent();
    }

    assertThat(failure(listener).pause()).isEmpty();
    assertThat(only()).containsEntry("recipients", "a@x.org");
  }

  @ParameterizedTest
  @CsvSource({"spam@x.org, 554 5.7.1, 2, 13", "'[full@x.org, unknown@x.org]', 452 4.3.1, 1, 12"})
  void aRefusedTextIsTriedAgainAndNowAndThenPlainer(
      String recipients, String answer, int first, int all) throws Exception {
    BatchListener listener = to(recipients);
    for (int i = 0; i < 11; i++) {
      assertThatThrownBy(() -> listener.onBatch(EVENTS))
          .isInstanceOf(IOException.class)
          .hasMessageContaining(answer);
      assertThat(smtp.texts).hasValue(i < 10 ? first + i : all);
    }
  }

  @ParameterizedTest
  @CsvSource({"/good, /good, no diffs", "/evil, 1 change on web1, no file names"})
  void whatAFilterRefusesIsLeftOut(Path path, String kept, String note) throws Exception {
    listener(smtp.start("plain", ""), "to: filter@x.org\nper: event\nsubject: 'x {path}'")
        .onEvent(Samples.event(Event.Type.MODIFIED, path).diff("+evil\n").build());

    assertThat(only().get("text")).contains(kept, note);
  }

  @ParameterizedTest
  @CsvSource({
    "web1.example.org, web1.example.org",
    "web1, [127.0.0.1]",
    "10.0.0.1, [127.0.0.1]",
    "a_b.example.org, [127.0.0.1]",
    "a-.example.org, [127.0.0.1]"
  })
  void theGreetingIsAFullNameOrAnAddress(String host, String greeting) throws Exception {
    to("a@x.org").onEvent(Samples.created("/a").toBuilder().host(host).build());

    assertThat(only()).containsEntry("greeting", greeting);
  }

  @ParameterizedTest
  @CsvSource({"'', me@example.org", "from: b@x.org, b@x.org"})
  void aLoginThatIsAnAddressIsTheUsualSender(String keys, String sender) throws Exception {
    listener(smtp.start("starttls", LOGIN), "to: a@x.org\nca-file: right.pem\n" + keys)
        .onBatch(EVENTS);

    assertThat(only()).containsEntry("sender", sender).containsEntry("From", sender);
  }

  @Test
  void aServerWhoseTlsIsBrokenGetsPlainText() throws Exception {
    listener(smtp.start("broken-starttls", ""), "to: a@x.org").onBatch(EVENTS);

    assertThat(only()).containsEntry("tls", "false");
  }

  @Test
  void withACaFileADeclinedStarttlsIsAFailure() throws Exception {
    BatchListener listener =
        listener(smtp.start("broken-starttls", ""), "to: a@x.org\nca-file: right.pem");

    assertThatThrownBy(() -> listener.onBatch(EVENTS)).hasMessageContaining("454");
    assertThat(smtp.mails()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "test-1, '', [Watchpot] A test message from web1, No file has changed",
    "test-1, subject: on {host}, [Test] on web1, No file has changed",
    "id-1, '', [Watchpot] 1 alarm ended on web1, awake"
  })
  void aTestIsKnownByItsIdAndSaysSo(String id, String keys, String subject, String text)
      throws Exception {
    listener(smtp.start("plain", ""), "to: a@x.org\n" + keys)
        .onEvent(
            Event.builder(Event.Type.AWAKE, "watchpot-test", Path.of("/w"))
                .id(id)
                .host("web1")
                .build());

    assertThat(only().get("Subject")).startsWith(subject);
    assertThat(only().get("text")).contains(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "starttls", "tls"})
  void anInterruptEndsTheWaitForAnAnswer(String server) throws Exception {
    interrupt(
        listener(smtp.start(server, ""), "to: hang@x.org"),
        () -> {
          await().until(smtp::isHanging);
          return null;
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"smtp", "smtps"})
  void anInterruptEndsTheWaitForAGreeting(String scheme) throws Exception {
    try (var silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      interrupt(
          listener(scheme + "://127.0.0.1:" + silent.getLocalPort(), "to: a@x.org"),
          silent::accept);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "to: root | is not a mail address",
        "to: [] | to",
        "to: \"a@x.org\\nBcc: b@x.org\" | is not a mail address",
        "from: Me <me@x.org> | is not a mail address",
        "server: mail.example.org | is not a mail server's address",
        "server: smtp://me@host | is not a mail server's address",
        "server: smtp://me:hunter2@host:99999 | its port",
        "server: smtp://me:hunter2/hunter2%@host | percent sign",
        "server: smtp:/me:hunter2@host | is not a mail server's address",
        "subject: x {path} | cannot name one",
        "subject: x {diff} | cannot name one",
        "subject: x {nothing} | is not one of",
        "ca-file: right.key | holds no certificate"
      })
  void aMistakeIsRefusedWithItsLine(String line, String problem) {
    String keys = "type: mail\n" + line + (line.startsWith("to") ? "" : "\nto: a@x.org");

    assertThatThrownBy(() -> Samples.route(home, keys))
        .hasMessageContaining("config.yaml:5")
        .hasMessageContaining(problem)
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "smtp://h, h:25",
    "SMTPS://u:p@h/, h:465",
    "smtp://[::1]:587, [::1]:587",
    "smtp://a_b:1, a_b:1"
  })
  void aServerHasAUsualPort(String text, String shown) {
    assertThat(Server.parse(text)).hasToString(shown);
  }

  private static void interrupt(BatchListener listener, Callable<Socket> hanging) throws Exception {
    var call = new FutureTask<>(() -> catchThrowable(() -> listener.onBatch(EVENTS)));
    var thread = new Thread(call);
    thread.start();
    try (Socket open = hanging.call()) {
      thread.interrupt();
      assertThat(call.get(20, SECONDS))
          .isInstanceOfAny(IOException.class, InterruptedException.class);
    }
  }

  private static DeliveryException failure(BatchListener listener) {
    return catchThrowableOfType(DeliveryException.class, () -> listener.onBatch(EVENTS));
  }

  private Map<String, String> only() {
    assertThat(smtp.mails()).hasSize(1);
    return smtp.mails().get(0);
  }

  private BatchListener to(String recipients) throws Exception {
    return listener(smtp.start("plain", ""), "to: " + recipients);
  }

  private static BatchListener listener(String server, String keys) throws Exception {
    return (BatchListener)
        Samples.route(home, "type: mail\nserver: '" + server + "'\n" + keys).listener();
  }
}
