package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The quick way to read an event, which a backlog of millions needs. It expects the usual fields in
 * our own order, and no escapes in them. For any other line it gives up, and leaves the work to
 * {@link EventParser}.
 */
final class UsualEvent {
  private static final Map<String, Event.Type> TYPES = byWord(Event.Type.values());
  private static final Map<String, Event.Kind> KINDS = byWord(Event.Kind.values());
  private static final int MAX_DIGITS = 18;

  /** The fields that come first. Any of them in a later place shows that the line is unusual. */
  private enum Field {
    ID,
    TIME,
    LEVEL,
    HOST,
    WATCH,
    EVENT,
    PATH,
    FROM,
    ROOT,
    KIND,
    INODE,
    CHANGED,
    BEFORE,
    AFTER,
    SIZE,
    MTIME,
    CTIME,
    MODE,
    UID,
    GID,
    SHA256,
    TARGET,
    OWNER,
    GROUP;

    @SuppressWarnings("ImmutableEnumChecker") // It is only read.
    final byte[] key = ('"' + Words.of(this) + "\":").getBytes(UTF_8);
  }

  private static final Set<String> FIRST = byWord(Field.values()).keySet();

  private final byte[] line;
  private int at;
  private boolean unusual;

  /** What has to come before the next field. */
  private char separator = '{';

  private UsualEvent(byte[] line) {
    this.line = line;
  }

  static @Nullable Event read(byte[] line, FileSystem files) throws IOException {
    return new UsualEvent(line).event(files);
  }

  private @Nullable Event event(FileSystem files) throws IOException {
    String id = text(Field.ID);
    String time = text(Field.TIME);
    String level = text(Field.LEVEL);
    String host = text(Field.HOST);
    String watch = text(Field.WATCH);
    Event.Type type = TYPES.get(text(Field.EVENT));
    String path = textIfAny(Field.PATH);
    String from = textIfAny(Field.FROM);
    String root = text(Field.ROOT);
    if (unusual || type == null) {
      return null;
    }
    Event.Builder event =
        Event.builder(type, watch, Names.path(files, root))
            .id(id)
            .time(UtcTime.parse(time))
            .host(host)
            .warning(level.equals("WARN"));
    if (path != null) {
      event.path(Names.path(files, path));
    }
    if (from != null) {
      event.from(Names.path(files, from));
    }
    addEntry(event);
    return unusual ? null : finish(event);
  }

  private void addEntry(Event.Builder event) {
    if (enters(Field.KIND)) {
      Event.Kind kind = KINDS.get(text());
      unusual |= kind == null;
      event.kind(kind == null ? Event.Kind.OTHER : kind);
    }
    String inode = textIfAny(Field.INODE);
    if (inode != null) {
      event.inode(Long.parseUnsignedLong(inode));
    }
    if (enters(Field.CHANGED)) {
      event.changed(texts());
    }
    Stat before = stat(Field.BEFORE);
    if (before != null) {
      event.before(before).attributesBefore(attributes());
    }
    Stat after = stat(Field.AFTER);
    if (after != null) {
      event.after(after).attributesAfter(attributes());
    }
  }

  private @Nullable Event finish(Event.Builder event) throws IOException {
    if (!passes(',')) {
      return passes('}') ? event.build() : null;
    }
    byte[] tail = Arrays.copyOfRange(line, at - 1, line.length);
    tail[0] = '{';
    Json rest = Json.parse(tail);
    for (String name : rest.fields().keySet()) {
      if (FIRST.contains(name) || name.endsWith("_base64")) {
        return null;
      }
    }
    return rest.fields().isEmpty() ? null : EventParser.finish(event, rest);
  }

  private @Nullable Stat stat(Field side) {
    if (!enters(side)) {
      return null;
    }
    separator = '{';
    long size = number(Field.SIZE);
    String mtime = text(Field.MTIME);
    String ctime = text(Field.CTIME);
    String mode = text(Field.MODE);
    long uid = number(Field.UID);
    long gid = number(Field.GID);
    String sha256 = textIfAny(Field.SHA256);
    String target = textIfAny(Field.TARGET);
    if (unusual) {
      return null;
    }
    Instant written = UtcTime.parse(mtime);
    Instant changed = ctime.equals(mtime) ? written : UtcTime.parse(ctime);
    return new Stat(size, written, changed, Integer.parseInt(mode, 8), uid, gid, sha256, target);
  }

  private Attributes attributes() {
    String owner = textIfAny(Field.OWNER);
    String group = textIfAny(Field.GROUP);
    expect('}');
    return new Attributes(owner, group, List.of(), null, List.of(), Map.of());
  }

  private List<String> texts() {
    List<String> texts = new ArrayList<>();
    expect('[');
    do {
      texts.add(text());
    } while (passes(','));
    expect(']');
    return texts;
  }

  private @Nullable String textIfAny(Field field) {
    String text = enters(field) ? text() : null;
    return unusual ? null : text;
  }

  private String text(Field field) {
    unusual |= !enters(field);
    return text();
  }

  private String text() {
    expect('"');
    byte[] bytes = line;
    int start = at;
    int end = start;
    int all = 0;
    for (; end < bytes.length; end++) {
      byte next = bytes[end];
      if (next == '"' || next == '\\' || (next & 0xFF) < ' ') {
        break;
      }
      all |= next;
    }
    at = end;
    expect('"');
    return new String(bytes, start, end - start, all < 0 ? UTF_8 : ISO_8859_1);
  }

  private long number(Field field) {
    unusual |= !enters(field);
    int start = at;
    long number = 0;
    while (at < line.length && line[at] >= '0' && line[at] <= '9') {
      number = number * 10 + line[at++] - '0';
    }
    unusual |= at == start || at - start > MAX_DIGITS;
    return number;
  }

  /** Moves on to the value, if this field comes next. */
  private boolean enters(Field field) {
    byte[] key = field.key;
    int start = at + 1;
    if (start + key.length > line.length || line[at] != separator) {
      return false;
    }
    for (int i = 0; i < key.length; i++) {
      if (line[start + i] != key[i]) {
        return false;
      }
    }
    at = start + key.length;
    separator = ',';
    return true;
  }

  private void expect(char sign) {
    unusual |= !passes(sign);
  }

  private boolean passes(char sign) {
    boolean found = at < line.length && line[at] == sign;
    at += found ? 1 : 0;
    return found;
  }

  private static <E extends Enum<E>> Map<String, E> byWord(E[] constants) {
    return Stream.of(constants).collect(toMap(Words::of, constant -> constant));
  }
}
