package dev.watchpot.fuzz;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.deliver.summary.Template;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventParser;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Codec;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;

/**
 * What Jazzer calls. Each input must give a value or a clear refusal; anything else is a finding.
 */
public final class Parsers {
  private static final String PARSER = System.getProperty("fuzz.parser", "");
  private static final Path HOME = new FakeTime().newFileSystem().getPath("/");

  private Parsers() {}

  public static void fuzzerTestOneInput(byte[] input) {
    feed(PARSER, input);
  }

  /** Returns whether the input was accepted. */
  static boolean feed(String parser, byte[] input) {
    String text = Names.decode(input);
    try {
      switch (parser) {
        case "globs" -> glob(text.split("\n", -1));
        case "durations" -> Durations.parse(Durations.format(Durations.parse(text)));
        case "sizes" ->
            config(
                "c.properties",
                Names.encode("watches.w.paths=/w\nhistory-max-size=" + text.replace('\n', ' ')));
        case "templates" -> new Template(text).fill(Samples.created("/a/b"), EventJson::escape);
        case "strftime" -> new Strftime(text).format(Instant.EPOCH.atZone(ZoneOffset.UTC));
        case "properties" -> config("c.properties", input);
        case "state" -> state(input);
        default -> throw new AssertionError("name a parser with -Dfuzz.parser");
      }
      return true;
    } catch (IllegalArgumentException | ConfigException | IOException refusal) {
      // A subclass such as NumberFormatException has the JDK's words, which name no remedy.
      boolean ours =
          !(refusal instanceof IllegalArgumentException)
              || (refusal.getClass() == IllegalArgumentException.class && !parser.equals("state"));
      if (!ours || refusal.getMessage() == null) {
        throw new AssertionError("an unclear refusal", refusal);
      }
      return false;
    }
  }

  private static void glob(String[] lines) {
    var rules =
        new Scope.Rules(
            List.of("/w"),
            List.of(lines[0]),
            List.of(),
            99,
            false,
            List.of(),
            false,
            Spelling.ANY_CASE);
    new Scope(rules).reports("/w/a/" + lines[lines.length - 1], Event.Kind.FILE);
  }

  private static void config(String name, byte[] text) throws IOException, ConfigException {
    new ConfigFile(Files.write(HOME.resolve(name), text), Map.of()).read();
  }

  private static void state(byte[] input) throws IOException {
    if (input.length > 0 && input[0] == '{') {
      EventJson.of(EventParser.event(input, HOME.getFileSystem()));
      return;
    }
    int cut = input.length == 0 ? 0 : Math.min(input.length, 1 + (input[0] & 0x3F));
    byte[] scope = sealed(Arrays.copyOfRange(input, Math.min(1, cut), cut));
    Folder folder =
        new Codec()
            .folder(
                List.of(sealed(Arrays.copyOfRange(input, cut, input.length))),
                scope,
                name -> Folder.unknown());
    Differ.between(Folder.beforeAll(), folder, Watch.Compare.CONTENT)
        .forEach(change -> change.entry().stat());
  }

  /** Without a right checksum, no input would get past the first line. */
  private static byte[] sealed(byte[] bytes) {
    var crc = new CRC32();
    crc.update(bytes);
    return ByteBuffer.allocate(bytes.length + 4).put(bytes).putInt((int) crc.getValue()).array();
  }
}
