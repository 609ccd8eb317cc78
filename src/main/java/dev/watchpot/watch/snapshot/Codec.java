package dev.watchpot.watch.snapshot;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.watch.scope.Scope;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;

/**
 * Folders and scopes as the bytes that are saved. The manual's page on the format has the layout.
 */
public final class Codec {
  private static final int CHILD = 1;
  private static final int TARGET = 2;
  private static final int CONTENT = 4;
  private static final int VALUE = 8;
  private static final int ATTRIBUTES = 16;
  private static final int NO_ATTRIBUTES = 32;
  private static final int MOUNT = 64;
  private static final int TAIL = 128;

  /** It shares its byte with the code of the copy. */
  private static final int REWRITTEN = 64;

  private static final byte[] PLAIN_FILE = {NO_ATTRIBUTES};
  private static final Entry PLAIN =
      new Entry(Metadata.UNSEEN, null, null, null, ExtendedAttributes.NONE);

  /** A spelling is saved as its place in this list. */
  private static final List<Spelling> SPELLINGS =
      List.of(Spelling.EXACT, Spelling.ANY_ACCENTS, Spelling.ANY_CASE);

  /** Thousands of folders share one scope, which is worth converting only once. */
  private final IdentityHashMap<byte[], Scope> decoded = new IdentityHashMap<>();

  private final Map<Scope, byte[]> encoded = new HashMap<>();

  /** With SELinux, every file has one of a few sets. */
  private final Map<Map<String, String>, ExtendedAttributes> attributeSets = new HashMap<>();

  /**
   * Returns the parts in which a folder is saved, so that one edit rewrites only one. Each is a
   * page, and is known by its first name. That of the first part is left empty.
   */
  public static Map<String, Integer> parts(@Nullable Folder folder) {
    Map<String, Integer> parts = new LinkedHashMap<>();
    for (int page = 0; folder != null && page < folder.names().pages(); page++) {
      parts.put(page == 0 ? "" : folder.names().name(folder.names().first(page)), page);
    }
    return parts;
  }

  /** Returns whether a part of each folder would be saved as the same bytes. */
  public static boolean samePart(Folder old, int oldPart, Folder now, int part) {
    int shift = old.names().first(oldPart) - now.names().first(part);
    return old.sameRules(now.scope(), now.unreadSince())
        && old.names().samePage(oldPart, now.names(), part)
        && (old.rows().sharePage(oldPart, now.rows(), part)
            || IntStream.range(now.names().first(part), now.names().first(part + 1))
                .allMatch(
                    i ->
                        old.rows().same(i + shift, now.rows(), i)
                            || sameButForChild(old.entry(i + shift), now.entry(i))));
  }

  private static boolean sameButForChild(Entry before, Entry after) {
    return (before.child() == null) == (after.child() == null)
        && before.withChild(after.child()).equals(after);
  }

  /** Returns a part of a folder's own data, without its scope and subfolders. */
  public static byte[] encode(Folder folder, int part) {
    NameList names = folder.names();
    int from = names.first(part);
    int to = names.first(part + 1);
    byte[][] rest = new byte[to - from][];
    int size = Long.BYTES + 2 * Integer.BYTES + names.bytes(from).length;
    for (int i = from; i < to; i++) {
      rest[i - from] = folder.isPlainFile(i) ? PLAIN_FILE : encode(folder.entry(i));
      size += Metadata.LONGS * Long.BYTES + Integer.BYTES + rest[i - from].length;
    }
    ByteBuffer out = ByteBuffer.allocate(size).putLong(folder.unreadSince()).putInt(to - from);
    if (to > from) {
      out.asLongBuffer().put(folder.rows().stats(from), 0, (to - from) * Metadata.LONGS);
      out.position(out.position() + (to - from) * Metadata.LONGS * Long.BYTES);
    }
    for (int i = from; i < to; i++) {
      int length = names.end(i) - names.start(i);
      out.putInt(length).put(names.bytes(i), names.start(i), length).put(rest[i - from]);
    }
    return seal(out.array());
  }

  private static byte[] encode(Entry entry) {
    return written(out -> write(out, entry));
  }

  private static void write(DataOutputStream out, Entry entry) throws IOException {
    LinkTarget target = entry.target();
    Content content = entry.content();
    String value = entry.lastKnownValue();
    Content.Tail tail = entry.tail();
    ExtendedAttributes attributes = entry.attributes();
    out.writeByte(
        (entry.child() == null ? 0 : CHILD)
            | (target == null ? 0 : TARGET | MOUNT)
            | (content == null ? 0 : CONTENT)
            | (value == null ? 0 : VALUE)
            | (tail == null ? 0 : TAIL)
            | (attributes == null
                ? 0
                : attributes.values().isEmpty() ? NO_ATTRIBUTES : ATTRIBUTES));
    if (target != null) {
      write(out, Names.encode(target.real()));
      write(out, Names.encode(target.mount().path()));
      write(out, Names.encode(target.mount().source()));
      out.writeInt(target.mount().height());
      out.writeByte(List.of(MountPoint.Kind.values()).indexOf(target.mount().kind()));
    }
    if (content != null) {
      out.writeByte(content.copy().code | (tail != null && tail.rewritten() ? REWRITTEN : 0));
    }
    if (value != null) {
      write(out, Names.encode(value));
    }
    if (attributes != null && !attributes.values().isEmpty()) {
      write(out, flat(attributes.values()));
    }
    if (tail != null) {
      out.writeLong(tail.checksum());
    }
  }

  /** Returns a folder from its parts, asking {@code subfolders} by name for those that it had. */
  public Folder folder(List<byte[]> parts, byte[] scope, IOFunction<String, Folder> subfolders)
      throws IOException {
    try {
      List<Rows> all = new ArrayList<>();
      long unreadSince = Folder.NEVER;
      byte[] lastName = {};
      for (byte[] part : parts) {
        ByteBuffer in = unsealed(part);
        unreadSince = in.getLong();
        long[] stats = new long[count(in, Metadata.LONGS * Long.BYTES) * Metadata.LONGS];
        in.asLongBuffer().get(stats);
        in.position(in.position() + stats.length * Long.BYTES);
        List<byte[]> names = new ArrayList<>();
        List<Entry> entries = new ArrayList<>();
        for (int i = 0; i < stats.length / Metadata.LONGS; i++) {
          byte[] name = bytes(in);
          if (NameList.compare(lastName, name) >= 0) {
            throw new IllegalArgumentException("names out of order");
          }
          int present = in.get();
          Folder child = (present & CHILD) == 0 ? null : subfolders.apply(Names.decode(name));
          entries.add(present == NO_ATTRIBUTES ? PLAIN : entry(in, present, child));
          names.add(name);
          lastName = name;
        }
        all.add(new Rows(NameList.of(names), stats, entries));
      }
      return new Folder(scope(scope), unreadSince, Rows.join(all));
    } catch (BufferUnderflowException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | NoSuchElementException e) {
      throw new IOException("a snapshot is malformed", e);
    }
  }

  /** Reads all of an entry but its stat data. */
  private Entry entry(ByteBuffer in, int present, @Nullable Folder child) {
    LinkTarget target =
        (present & TARGET) == 0
            ? null
            : new LinkTarget(
                text(in),
                (present & MOUNT) == 0
                    ? new MountPoint(text(in), "", 0, MountPoint.Kind.LASTING)
                    : new MountPoint(
                        text(in),
                        text(in),
                        in.getInt(),
                        List.of(MountPoint.Kind.values()).get(in.get())));
    int code = (present & CONTENT) == 0 ? 0 : in.get();
    Content.Copy copy = (present & CONTENT) == 0 ? null : Content.Copy.of(code & ~REWRITTEN);
    Content content =
        copy == null ? null : new Content((present & VALUE) == 0 ? null : text(in), copy);
    ExtendedAttributes attributes =
        (present & ATTRIBUTES) != 0
            ? attributeSets.computeIfAbsent(pairs(texts(in)), ExtendedAttributes::new)
            : (present & NO_ATTRIBUTES) != 0 ? ExtendedAttributes.NONE : null;
    if (content != null && (present & TAIL) != 0) {
      content = content.with(new Content.Tail(in.getLong(), (code & REWRITTEN) != 0));
    }
    return new Entry(Metadata.UNSEEN, child, target, content, attributes);
  }

  /** Returns the rules that a folder was read under, as the same array for the same scope. */
  public byte[] scopeOf(Folder folder) {
    return encoded.computeIfAbsent(folder.scope(), Codec::encode);
  }

  private static byte[] encode(Scope scope) {
    Scope.Rules rules = scope.rules();
    return sealed(
        out -> {
          write(out, rules.paths());
          write(out, rules.include());
          write(out, rules.exclude());
          out.writeInt(rules.maxDepth());
          out.writeBoolean(rules.followSymlinks());
          write(out, rules.own());
          out.writeBoolean(rules.oneFileSystem());
          out.writeByte(SPELLINGS.indexOf(rules.spelling()));
        });
  }

  private Scope scope(byte[] bytes) throws IOException {
    Scope scope = decoded.get(bytes);
    if (scope == null) {
      ByteBuffer in = unsealed(bytes);
      var rules =
          new Scope.Rules(
              texts(in),
              texts(in),
              texts(in),
              in.getInt(),
              in.get() != 0,
              texts(in),
              in.hasRemaining() && in.get(in.position()) != 0,
              in.remaining() > 1 ? SPELLINGS.get(in.get(in.position() + 1)) : Spelling.EXACT);
      // Format 2 lacks the last byte. Format 1 lacks two, and its patterns meant less.
      scope = new Scope(in.hasRemaining() ? rules : rules.fromFirstRelease());
      decoded.put(bytes, scope);
    }
    return scope;
  }

  public static byte[] encode(Collection<String> paths) {
    return sealed(out -> write(out, paths));
  }

  public static List<String> texts(byte[] bytes) throws IOException {
    try {
      return texts(unsealed(bytes));
    } catch (BufferUnderflowException e) {
      throw new IOException("a saved list is malformed", e);
    }
  }

  /** Returns keys and values in turn. */
  public static List<String> flat(Map<String, String> pairs) {
    return pairs.entrySet().stream()
        .flatMap(pair -> Stream.of(pair.getKey(), pair.getValue()))
        .toList();
  }

  public static Map<String, String> pairs(List<String> texts) {
    Map<String, String> pairs = new TreeMap<>();
    for (int i = 0; i + 1 < texts.size(); i += 2) {
      pairs.put(texts.get(i), texts.get(i + 1));
    }
    return pairs;
  }

  private static byte[] sealed(IOConsumer<DataOutputStream> writer) {
    return seal(written(writer.andThen(out -> out.writeInt(0))));
  }

  /**
   * Puts a checksum into the last four bytes. SQLite does not notice a flipped bit in a value, and
   * a wrong snapshot would invent events.
   */
  private static byte[] seal(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    return ByteBuffer.wrap(bytes).putInt(end, checksum(bytes, end)).array();
  }

  private static byte[] written(IOConsumer<DataOutputStream> writer) {
    var bytes = new ByteArrayOutputStream();
    try {
      writer.accept(new DataOutputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static ByteBuffer unsealed(byte[] bytes) throws IOException {
    int end = bytes.length - Integer.BYTES;
    if (end < 0 || ByteBuffer.wrap(bytes).getInt(end) != checksum(bytes, end)) {
      throw new IOException("a snapshot fails its checksum");
    }
    return ByteBuffer.wrap(bytes, 0, end);
  }

  private static int checksum(byte[] bytes, int length) {
    var crc = new CRC32();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  private static void write(DataOutputStream out, Collection<String> texts) throws IOException {
    out.writeInt(texts.size());
    for (String text : texts) {
      write(out, Names.encode(text));
    }
  }

  private static void write(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static List<String> texts(ByteBuffer in) {
    return IntStream.range(0, count(in, Integer.BYTES)).mapToObj(i -> text(in)).toList();
  }

  private static String text(ByteBuffer in) {
    return Names.decode(bytes(in));
  }

  private static byte[] bytes(ByteBuffer in) {
    byte[] bytes = new byte[count(in, 1)];
    in.get(bytes);
    return bytes;
  }

  /** Reads a count, which must not ask for more memory than the bytes that are left could fill. */
  private static int count(ByteBuffer in, int bytesEach) {
    int count = in.getInt();
    if (count < 0 || count > in.remaining() / bytesEach) {
      throw new BufferUnderflowException();
    }
    return count;
  }
}
