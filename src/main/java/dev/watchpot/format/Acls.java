package dev.watchpot.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;

/** ACLs as getfacl prints them. */
public final class Acls {
  private static final int HEADER = 4;
  private static final int ENTRY = 8;

  private Acls() {}

  /** Returns the entries in the kernel's bytes for an ACL, each behind {@code prefix}. */
  public static List<String> entries(
      byte[] acl,
      String prefix,
      LongFunction<Optional<String>> users,
      LongFunction<Optional<String>> groups) {
    ByteBuffer in = ByteBuffer.wrap(acl).order(ByteOrder.LITTLE_ENDIAN);
    List<String> entries = new ArrayList<>();
    for (int at = HEADER; at + ENTRY <= acl.length; at += ENTRY) {
      long id = Integer.toUnsignedLong(in.getInt(at + 4));
      String who =
          switch (in.getShort(at)) {
            case 0x01 -> "user:";
            case 0x02 -> "user:" + users.apply(id).orElse(Long.toString(id));
            case 0x04 -> "group:";
            case 0x08 -> "group:" + groups.apply(id).orElse(Long.toString(id));
            case 0x10 -> "mask:";
            default -> "other:";
          };
      int rights = in.getShort(at + 2);
      entries.add(
          prefix
              + who
              + ":"
              + ((rights & 4) == 0 ? "-" : "r")
              + ((rights & 2) == 0 ? "-" : "w")
              + ((rights & 1) == 0 ? "-" : "x"));
    }
    return entries;
  }
}
