package dev.watchpot.bench;

import java.util.List;
import java.util.Locale;

/** Draws the CPU of an idle sweep, per file, as bars. */
final class Chart {
  private static final String PAGE =
      """
      <svg xmlns="http://www.w3.org/2000/svg" width="640" height="%d" font-family="sans-serif" font-size="13">
      <rect width="100%%" height="100%%" fill="white"/>
      <text x="12" y="24" font-weight="bold">CPU of an idle sweep, in microseconds a file</text>
      %s</svg>
      """;
  private static final String BAR =
      """
      <text x="12" y="%1$d">%2$s</text><text x="130" y="%1$d">%3$s</text>
      <rect x="220" y="%4$d" width="%5$d" height="18" fill="%6$s"/><text x="%7$d" y="%1$d">%8$.1f</text>
      """;

  private Chart() {}

  static String of(List<Sweeping.Figures> rows) {
    double most = rows.stream().mapToDouble(Chart::micros).max().orElseThrow();
    var bars = new StringBuilder();
    int y = 24;
    for (Sweeping.Figures row : rows) {
      boolean ours = row.tool().equals("Watchpot");
      y += ours ? 34 : 22;
      int width = (int) (360 * micros(row) / most);
      String label = ours ? String.format(Locale.ROOT, "%,d files", row.files()) : "";
      bars.append(
          String.format(
              Locale.ROOT,
              BAR,
              y,
              label,
              row.tool(),
              y - 14,
              width,
              ours ? "#1a7f64" : "#9aa0a6",
              226 + width,
              micros(row)));
    }
    return PAGE.formatted(y + 20, bars);
  }

  private static double micros(Sweeping.Figures row) {
    return row.idle().cpuMillis() * 1_000 / row.files();
  }
}
