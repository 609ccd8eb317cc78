package dev.watchpot.deliver.mail;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Only the shipped program has the mail library off its class path. */
class MailIT extends OnDisk {
  @Test
  void theLibraryIsLoadedForTheFirstMailAndThePasswordIsNeverShown() throws Exception {
    Smtp.writeCertificates(home);
    try (var smtp = new Smtp()) {
      Path config =
          mail(
              smtp.start("starttls", "me@example.org:p/+%25é@"), "to: a@x.org, ca-file: right.pem");
      Program run = start(config);
      String openFiles = "ls -l /proc/" + run.pid() + "/fd || true";
      assertThat(sh(openFiles)).contains("watchpot.jar").doesNotContain("lib/mail");

      sh("mkdir café");

      await().until(() -> !smtp.mails().isEmpty());
      run.stop("TERM");
      assertThat(smtp.mails().get(0).get("text")).contains("café");
      assertThat(Program.call("check", "-c", config).out() + run.lines())
          .contains("a@x.org")
          .doesNotContain("p/+");
    }
  }

  @Test
  void theTimeoutEndsACallOnAServerThatHangs() throws Exception {
    try (var smtp = new Smtp()) {
      Program run = start(mail(smtp.start("starttls", ""), "to: hang@x.org, timeout: 2s"));

      sh("mkdir a");

      assertThat(run.awaitLine("will be tried again")).contains("timed out after 2s");
    }
  }

  private Path mail(String server, String keys) throws Exception {
    return config(
        "", "listeners:\n  x: {type: mail, settle: 0s, server: '" + server + "', " + keys + "}\n");
  }
}
