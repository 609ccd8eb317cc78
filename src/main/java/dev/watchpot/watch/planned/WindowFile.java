package dev.watchpot.watch.planned;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the open windows for the next start, one JSON object a line. If it fails, none is kept. */
record WindowFile(Path folder) {
  private static final Logger LOG = LoggerFactory.getLogger(WindowFile.class);

  List<Window> load() {
    try {
      List<Window> windows = new ArrayList<>();
      for (String line : Files.readAllLines(file(), UTF_8)) {
        windows.add(parse(Json.parse(line.getBytes(UTF_8))));
      }
      return windows;
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (IOException | NoSuchElementException | IllegalArgumentException e) {
      LOG.warn(
          "cannot read {} ({}), so no earlier window of planned work is open; open it again with watchpot expect",
          file(),
          Words.why(e));
      return List.of();
    }
  }

  void save(List<Window> windows) {
    Path next = folder.resolve(StateFiles.WINDOWS + ".new");
    try {
      // The old file goes first. If the new one then fails on a full disk, no closed window comes
      // back.
      Files.deleteIfExists(file());
      if (!windows.isEmpty()) {
        StateFiles.create(folder, StateFiles.WINDOWS + ".new");
        Files.write(next, windows.stream().map(window -> json(window).toString()).toList(), UTF_8);
        Files.move(next, file(), ATOMIC_MOVE);
      }
    } catch (IOException e) {
      LOG.warn(
          "cannot save the windows of planned work ({}), so a restart closes them", Words.why(e));
    }
  }

  private Path file() {
    return folder.resolve(StateFiles.WINDOWS);
  }

  private static Json json(Window window) {
    return Json.of(
        "id",
        window.id(),
        "label",
        window.label(),
        "paths_base64",
        window.paths().stream().map(WindowFile::encode).toList(),
        "opened_ms",
        window.opened().toEpochMilli(),
        "until_ms",
        window.until().toEpochMilli(),
        "by",
        window.openedBy(),
        "lock_base64",
        Optional.ofNullable(window.lockFile()).map(WindowFile::encode));
  }

  private static Window parse(Json json) {
    return new Window(
        json.number("id").orElseThrow(),
        json.text("label").orElseThrow(),
        json.texts("paths_base64").stream()
            .map(Base64.getDecoder()::decode)
            .map(Names::decode)
            .toList(),
        Instant.ofEpochMilli(json.number("opened_ms").orElseThrow()),
        Instant.ofEpochMilli(json.number("until_ms").orElseThrow()),
        json.text("by").orElseThrow(),
        json.name("lock").orElse(null));
  }

  private static String encode(String path) {
    return Base64.getEncoder().encodeToString(Names.encode(path));
  }
}
