package dev.watchpot.base.pattern;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.watchpot.base.path.Pathnames;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GlobTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          *.log a/b.log true
          *.log .log true
          *.log a.log/b false
          a/*.log a/b.log true
          a/*.log x/a/b.log false
          ./b b true
          ./b a/b false
          **/b b true
          a/**/b a/x/y/b true
          a/** a/x/y true
          a/** a false
          /w/a a true
          /a a false
          cache/ a/cache/ true
          cache/ a/cache false
          ?.[a-c] é.b true
          [!a-c] b false
          *.{c,{h,hpp}} x.hpp true
          \\* a false
          *a*a*a*a*a*a*a*a*a*a*b aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa false
          """)
  void matches(String pattern, String path, boolean expected) {
    assertThat(
            Glob.of(pattern, Spelling.EXACT)
                .matches(Pathnames.split("/w/" + path), 1, path.endsWith("/")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[a", "{a,b", "", "{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}{a,b}"})
  void refusesWhatIsNoPattern(String pattern) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Glob.of(pattern, Spelling.EXACT))
        .withMessageContaining("pattern");
  }
}
