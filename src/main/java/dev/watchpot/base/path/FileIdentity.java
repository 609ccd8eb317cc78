package dev.watchpot.base.path;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;

/**
 * Which file a path led to at one moment. A file that is open goes on working after it is deleted,
 * so only this shows that nobody else can find it any more.
 */
public record FileIdentity(Path path, Optional<Object> key) {
  public static FileIdentity of(Path path) {
    try {
      return new FileIdentity(
          path,
          Optional.ofNullable(Files.readAttributes(path, BasicFileAttributes.class).fileKey()));
    } catch (IOException e) {
      return new FileIdentity(path, Optional.empty());
    }
  }

  /**
   * Returns whether the file has since been deleted, moved or replaced. An error of the disk proves
   * none of that.
   */
  public boolean isGone() {
    try {
      return key.isPresent()
          && !key.get().equals(Files.readAttributes(path, BasicFileAttributes.class).fileKey());
    } catch (IOException e) {
      return e instanceof NoSuchFileException
          || String.valueOf(e.getMessage()).endsWith("Not a directory");
    }
  }
}
