package dev.watchpot.watch.scope;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Spelling;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "          | *.log !keep.log        | a/keep.log | true",
        "          | *.log !keep.log        | a/b.log    | false",
        "          | *.log !keep.log keep.* | keep.log   | false",
        "          | a/ !a/keep             | a/keep     | false",
        "!*.tmp    |                        | a/b        | true",
        "!*.tmp    |                        | a/b.tmp    | false",
        ".ssh/     |                        | u/.ssh/k/f | true",
        ".ssh/ !*~ |                        | .ssh/f~    | false",
        ".ssh/     |                        | u/f        | false",
        "\\!a      |                        | !a         | true"
      })
  void theLastMatchWins(String include, String exclude, String path, boolean covered) {
    Watch watch = Watch.of(Path.of("/w")).include(words(include)).exclude(words(exclude)).build();
    assertThat(Scope.of(watch, List.of()).reports("/w/" + path, Event.Kind.FILE))
        .isEqualTo(covered);
  }

  @ParameterizedTest
  @CsvSource({
    "Verträge/, Verträge/a, false, true",
    "caf?, café, false, true",
    "caf[éè], café, false, true",
    "caf[!é], café, false, false",
    "cafe*, café, false, false",
    "한?.*, 한글.txt, false, true",
    "*.jpg, A.JPG, false, false",
    "*.jpg, A.JPG, true, true",
    "/W/ÄRGER/, ärger/a, true, true",
    "ΟΔΟΣ, οδος, true, true",
    "[a-c][X-Z], By, true, true",
    "[!a-c], B, true, false",
    "[A-z], _, true, true",
    "a, ä, true, false"
  })
  void accentsMatchInEitherFormAndCaseIfAsked(
      String pattern, String path, boolean ignoreCase, boolean covered) {
    List<Normalizer.Form> forms = List.of(Normalizer.Form.NFC, Normalizer.Form.NFD);
    for (Normalizer.Form written : forms) {
      Watch.Builder watch = Watch.of(Path.of("/w")).include(Normalizer.normalize(pattern, written));
      Scope scope = Scope.of(watch.ignoreCase(ignoreCase).build(), List.of());
      assertThat(forms)
          .map(form -> scope.reports("/w/" + Normalizer.normalize(path, form), Event.Kind.FILE))
          .containsExactly(covered, covered);
    }
  }

  @Test
  void aNameThatIsNoTextMatchesOnlyItsOwnBytes() {
    String latin1 = Names.decode(new byte[] {(byte) 0xE4});
    Scope scope =
        Scope.of(Watch.of(Path.of("/w")).include(latin1).ignoreCase(true).build(), List.of());
    assertThat(List.of(latin1, Names.decode(new byte[] {(byte) 0xC4}), "ä"))
        .map(name -> scope.reports("/w/" + name, Event.Kind.FILE))
        .containsExactly(true, false, false);
  }

  @Test
  void savedRulesOfTheFirstReleaseKeepTheirMeaning() {
    var old =
        new Scope.Rules(
            List.of("/w"),
            List.of("d/", "!x"),
            List.of(),
            9,
            false,
            List.of(),
            false,
            Spelling.EXACT);
    var scope = new Scope(old.fromFirstRelease());
    assertThat(scope.reports("/w/a/d", Event.Kind.DIRECTORY)).isTrue();
    assertThat(scope.reports("/w/a/d/f", Event.Kind.FILE)).isFalse();
    assertThat(scope.reports("/w/!x", Event.Kind.FILE)).isTrue();
  }

  private static String[] words(String list) {
    return list == null ? new String[0] : list.split(" ");
  }
}
