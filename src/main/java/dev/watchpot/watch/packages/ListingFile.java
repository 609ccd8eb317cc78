package dev.watchpot.watch.packages;

import dev.watchpot.base.path.Modes;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * Keeps a listing between runs, so that a file which a package removed meanwhile can be recognised.
 */
final class ListingFile {
  private static final String HEADER = "watchpot packages 1";

  private ListingFile() {}

  /** Returns the saved listing. A missing or damaged one is empty. */
  static Listing read(Path file) {
    var checksum = new CRC32();
    try (var in =
        new DataInputStream(
            new CheckedInputStream(
                new BufferedInputStream(Files.newInputStream(file)), checksum))) {
      if (!in.readUTF().equals(HEADER)) {
        return Listing.NONE;
      }
      String source = in.readUTF();
      Map<String, InstalledPackage> packages = new HashMap<>();
      for (int left = in.readInt(); left > 0; left--) {
        InstalledPackage one = readPackage(in);
        packages.put(one.key(), one);
      }
      List<Listing.Dropped> dropped = new ArrayList<>();
      for (int left = in.readInt(); left > 0; left--) {
        dropped.add(new Listing.Dropped(readPackage(in), in.readLong()));
      }
      long expected = checksum.getValue();
      return in.readLong() == expected ? new Listing(source, packages, dropped) : Listing.NONE;
    } catch (IOException e) {
      return Listing.NONE;
    }
  }

  static void write(Path file, Listing listing) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    var checksum = new CRC32();
    try {
      Files.deleteIfExists(draft);
      Files.createFile(draft, Modes.of(draft, "rw-------"));
      try (var out =
          new DataOutputStream(
              new CheckedOutputStream(
                  new BufferedOutputStream(Files.newOutputStream(draft)), checksum))) {
        out.writeUTF(HEADER);
        out.writeUTF(listing.source());
        out.writeInt(listing.packages().size());
        for (InstalledPackage one : listing.packages().values()) {
          writePackage(out, one);
        }
        out.writeInt(listing.dropped().size());
        for (Listing.Dropped one : listing.dropped()) {
          writePackage(out, one.former());
          out.writeLong(one.millis());
        }
        out.writeLong(checksum.getValue());
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE, StandardCopyOption.REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static InstalledPackage readPackage(DataInputStream in) throws IOException {
    return new InstalledPackage(
        in.readUTF(), in.readUTF(), in.readUTF(), in.readLong(), PathHashes.read(in));
  }

  private static void writePackage(DataOutputStream out, InstalledPackage one) throws IOException {
    out.writeUTF(one.key());
    out.writeUTF(one.name());
    out.writeUTF(one.version());
    out.writeLong(one.stamp());
    one.places().write(out);
  }
}
