package dev.watchpot.format;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** File capabilities as getcap prints them. */
public final class Capabilities {
  private static final List<String> NAMES =
      List.of(
          """
      chown dac_override dac_read_search fowner fsetid kill setgid setuid setpcap linux_immutable
      net_bind_service net_broadcast net_admin net_raw ipc_lock ipc_owner sys_module sys_rawio
      sys_chroot sys_ptrace sys_pacct sys_admin sys_boot sys_nice sys_resource sys_time
      sys_tty_config mknod lease audit_write audit_control setfcap mac_override mac_admin syslog
      wake_alarm block_suspend audit_read perfmon bpf checkpoint_restore"""
              .split("\\s+"));

  private static final int EFFECTIVE = 1;
  private static final int PERMITTED = 2;
  private static final int INHERITABLE = 4;

  private Capabilities() {}

  /** Returns the text for the kernel's bytes, such as {@code cap_net_raw=ep}. */
  public static String text(byte[] raw) {
    ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(raw, 24)).order(ByteOrder.LITTLE_ENDIAN);
    Map<Integer, List<String>> bySets = new TreeMap<>(Comparator.reverseOrder());
    for (int number = 0; number < Long.SIZE; number++) {
      int at = 4 + number / 32 * 8;
      int sets =
          (in.getInt(at) >>> number % 32 & 1) * PERMITTED
              | (in.getInt(at + 4) >>> number % 32 & 1) * INHERITABLE;
      if (sets != 0 || number < NAMES.size()) {
        bySets
            .computeIfAbsent(
                sets == 0 ? 0 : sets | (in.getInt(0) & EFFECTIVE), unused -> new ArrayList<>())
            .add(number < NAMES.size() ? "cap_" + NAMES.get(number) : Integer.toString(number));
      }
    }
    // What most capabilities have comes first, and the others say how they differ from it.
    int usual =
        Collections.max(
                bySets.entrySet(), Comparator.comparingInt(group -> group.getValue().size()))
            .getKey();
    List<String> words =
        new ArrayList<>(
            usual != 0 || bySets.size() == 1 ? List.of("=" + letters("", usual)) : List.of());
    bySets.remove(usual);
    bySets.forEach(
        (sets, names) ->
            words.add(
                String.join(",", names)
                    + letters(words.isEmpty() ? "=" : "+", sets & ~usual)
                    + letters("-", usual & ~sets)));
    return String.join(" ", words)
        + (in.getInt(20) == 0 ? "" : " [rootid=" + Integer.toUnsignedString(in.getInt(20)) + "]");
  }

  private static String letters(String sign, int sets) {
    return sets == 0
        ? ""
        : sign
            + ((sets & EFFECTIVE) == 0 ? "" : "e")
            + ((sets & INHERITABLE) == 0 ? "" : "i")
            + ((sets & PERMITTED) == 0 ? "" : "p");
  }
}
