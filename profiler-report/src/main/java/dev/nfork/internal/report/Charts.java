package dev.nfork.internal.report;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Charts as inline SVG. */
final class Charts {
  /** One bar, or one point of a line. */
  record Value(String label, double value, String text) {}

  private static final List<String> COLOURS =
      List.of("#d9480f", "#1c7ed6", "#2f9e44", "#9c36b5", "#e8a80c", "#0c8599");
  private static final int ROW = 20;
  private static final int LABELS = 250;
  private static final int BARS = 420;
  private static final int PLOT_LEFT = 50;
  private static final int PLOT_WIDTH = 480;
  private static final int PLOT_HEIGHT = 200;

  private Charts() {}

  static String bars(List<Value> values) {
    double most = values.stream().mapToDouble(Value::value).max().orElse(0);
    StringBuilder svg = open(LABELS + BARS + 110, ROW * values.size());
    for (int i = 0; i < values.size(); i++) {
      long width = most == 0 ? 0 : Math.round(BARS * values.get(i).value / most);
      label(svg, LABELS - 8, i * ROW + 14, "end", values.get(i).label);
      svg.append(
          "<rect x=\""
              + LABELS
              + "\" y=\""
              + (i * ROW + 3)
              + "\" width=\""
              + width
              + "\" height=\"14\" fill=\""
              + COLOURS.getFirst()
              + "\"/>");
      label(svg, LABELS + width + 6, i * ROW + 14, "start", values.get(i).text);
    }
    return svg + "</svg>";
  }

  /** A line per name. All have the same labels, which are spaced evenly. */
  static String lines(Map<String, List<Value>> series) {
    Value top =
        series.values().stream()
            .flatMap(List::stream)
            .max(Comparator.comparingDouble(Value::value))
            .orElseThrow();
    StringBuilder svg = open(PLOT_LEFT + PLOT_WIDTH + 260, PLOT_HEIGHT + 2 * ROW);
    svg.append(
        "<path d=\"M"
            + PLOT_LEFT
            + " 10v"
            + PLOT_HEIGHT
            + "h"
            + PLOT_WIDTH
            + "\" fill=\"none\" stroke=\"#888\"/>");
    label(svg, PLOT_LEFT - 6, 14, "end", top.text);
    label(svg, PLOT_LEFT - 6, PLOT_HEIGHT + 14, "end", "0");
    int number = 0;
    for (var line : series.entrySet()) {
      String colour = COLOURS.get(number % COLOURS.size());
      StringJoiner points = new StringJoiner(" ");
      for (int i = 0; i < line.getValue().size(); i++) {
        Value point = line.getValue().get(i);
        long x = PLOT_LEFT + Math.round(PLOT_WIDTH * (i + 0.5) / line.getValue().size());
        long y =
            10
                + PLOT_HEIGHT
                - (top.value == 0 ? 0 : Math.round(PLOT_HEIGHT * point.value / top.value));
        points.add(x + "," + y);
        svg.append(
            "<circle cx=\""
                + x
                + "\" cy=\""
                + y
                + "\" r=\"3\" fill=\""
                + colour
                + "\"><title>"
                + Html.escaped(point.text)
                + "</title></circle>");
        label(svg, x, PLOT_HEIGHT + 28, "middle", number == 0 ? point.label : "");
      }
      svg.append(
          "<polyline points=\""
              + points
              + "\" fill=\"none\" stroke-width=\"2\" stroke=\""
              + colour
              + "\"/>");
      svg.append(
          "<rect x=\""
              + (PLOT_LEFT + PLOT_WIDTH + 16)
              + "\" y=\""
              + (number * ROW + 10)
              + "\" width=\"10\" height=\"10\" fill=\""
              + colour
              + "\"/>");
      label(svg, PLOT_LEFT + PLOT_WIDTH + 32, (long) ++number * ROW, "start", line.getKey());
    }
    return svg + "</svg>";
  }

  private static StringBuilder open(int width, int height) {
    return new StringBuilder(
        "<svg role=\"img\" width=\"" + width + "\" viewBox=\"0 0 " + width + " " + height + "\">");
  }

  private static void label(StringBuilder svg, long x, long y, String anchor, String text) {
    svg.append(
        "<text x=\""
            + x
            + "\" y=\""
            + y
            + "\" text-anchor=\""
            + anchor
            + "\">"
            + Html.escaped(text)
            + "</text>");
  }
}
