package dev.watchpot.scan;

import dev.watchpot.text.Names;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.output.UnsynchronizedByteArrayOutputStream;

/** Folders and scopes as the bytes that are saved. The manual's page on state has the layout. */
public final class Codec {
  private static final int CHILD = 1;
  private static final int LEAD = 2;
  private static final int CONTENT = 4;
  private static final int VALUE = 8;

  private Codec() {}

  /** Returns a folder's own data, without its scope and subfolders. */
  public static byte[] encode(Folder folder) {
    return sealed(
        out -> {
          out.writeLong(folder.blindSince);
          out.writeInt(folder.size());
          var rows = ByteBuffer.allocate(folder.rows.length * Long.BYTES);
          rows.asLongBuffer().put(folder.rows);
          out.write(rows.array());
          for (int i = 0; i < folder.size(); i++) {
            write(out, folder.names.raw(i));
            Lead lead = folder.leads.get(i);
            Content content = folder.contents.get(i);
            String value = content == null ? null : content.value();
            out.writeByte(
                (folder.children.get(i) == null ? 0 : CHILD)
                    | (lead == null ? 0 : LEAD)
                    | (content == null ? 0 : CONTENT)
                    | (value == null ? 0 : VALUE));
            if (lead != null) {
              write(out, Names.encode(lead.real()));
              write(out, Names.encode(lead.mount()));
            }
            if (content != null) {
              out.writeByte(content.copy().code);
            }
            if (value != null) {
              write(out, Names.encode(value));
            }
          }
        });
  }

  /** Returns a folder, asking {@code subfolders} by name for those that it had. */
  public static Folder folder(byte[] bytes, Scope scope, IOFunction<String, Folder> subfolders)
      throws IOException {
    ByteBuffer in = unsealed(bytes);
    long blindSince = in.getLong();
    int size = in.getInt();
    long[] rows = new long[size * Meta.LONGS];
    in.asLongBuffer().get(rows);
    in.position(in.position() + rows.length * Long.BYTES);
    List<byte[]> names = new ArrayList<>(size);
    Column<Folder> children = Column.none();
    Column<Lead> leads = Column.none();
    Column<Content> contents = Column.none();
    for (int i = 0; i < size; i++) {
      names.add(bytes(in));
      int parts = in.get();
      if ((parts & CHILD) != 0) {
        children = children.filled(i, size, subfolders.apply(Names.decode(names.get(i))));
      }
      if ((parts & LEAD) != 0) {
        leads = leads.filled(i, size, new Lead(text(in), text(in)));
      }
      if ((parts & CONTENT) != 0) {
        Content.Copy copy = Content.Copy.of(in.get());
        contents =
            contents.filled(i, size, new Content((parts & VALUE) == 0 ? null : text(in), copy));
      }
    }
    return new Folder(scope, blindSince, NameList.of(names), rows, children, leads, contents);
  }

  public static byte[] encode(Scope scope) {
    Scope.Rules rules = scope.rules();
    return sealed(
        out -> {
          write(out, rules.paths());
          write(out, rules.include());
          write(out, rules.exclude());
          out.writeInt(rules.maxDepth());
          out.writeBoolean(rules.followSymlinks());
          write(out, rules.own());
        });
  }

  public static Scope scope(byte[] bytes) throws IOException {
    ByteBuffer in = unsealed(bytes);
    return new Scope(
        new Scope.Rules(texts(in), texts(in), texts(in), in.getInt(), in.get() != 0, texts(in)));
  }

  public static byte[] encode(Collection<String> paths) {
    return sealed(out -> write(out, paths));
  }

  public static List<String> paths(byte[] bytes) throws IOException {
    return texts(unsealed(bytes));
  }

  /** SQLite does not notice a flipped bit in a value, and a wrong snapshot would invent events. */
  private static byte[] sealed(IOConsumer<DataOutputStream> writer) {
    var bytes = UnsynchronizedByteArrayOutputStream.builder().get();
    try (var out = new DataOutputStream(bytes)) {
      writer.accept(out);
      out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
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
    return IntStream.range(0, in.getInt()).mapToObj(i -> text(in)).toList();
  }

  private static String text(ByteBuffer in) {
    return Names.decode(bytes(in));
  }

  private static byte[] bytes(ByteBuffer in) {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }
}
