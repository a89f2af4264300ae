package dev.nfork.internal.report;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes a {@link Summary} for people. */
public final class SummaryText {
  private final StringBuilder text = new StringBuilder();

  private SummaryText() {}

  public static String of(Summary summary) {
    SummaryText out = new SummaryText();
    out.line(
        "%s ran on %d %s for %.2f s",
        summary.nf(), summary.cores(), summary.cores() == 1 ? "core" : "cores", summary.seconds());
    out.packets(summary);
    out.rowUnlessZero("alerts", summary.alerts(), "");
    out.rowUnlessZero("messages lost", summary.messagesLost(), "too many to write");
    summary.counters().forEach((name, count) -> out.row(name, count, "the NF's own counter"));
    out.row(
        "transactions",
        summary.transactions(),
        summary.aborts() == 0
            ? "no conflicts between cores"
            : format("%,d attempts met a conflict and ran again", summary.aborts()));
    summary.stages().forEach(out::stage);
    summary.ports().forEach(out::port);
    Summary.Speed speed = summary.speed();
    if (speed != null) {
      out.line(
          "%n%.2f million packets a second%s, allocating %.2f bytes per packet",
          speed.mpps(),
          speed.flows() == 0 ? "" : format(" with %,d flows", speed.flows()),
          speed.allocatedBytesPerPacket());
    }
    return out.text.toString();
  }

  /** One more line of the same kind. */
  public static String of(Summary.Table table) {
    SummaryText out = new SummaryText();
    out.row("table " + table.name(), table.used(), format("of %,d entries", table.capacity()));
    return out.text.toString();
  }

  private void packets(Summary summary) {
    String perCore =
        summary.packetsPerCore().stream()
            .map(packets -> format("%,d", packets))
            .collect(Collectors.joining(" + ", "packets; by core: ", ""));
    row("received", summary.received(), summary.cores() == 1 ? "packets" : perCore);
    row("forwarded", summary.forwarded(), "");
    row("dropped", summary.droppedTotal(), "");
    summary.dropped().entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .forEach(drop -> row("  " + drop.getKey(), drop.getValue(), ""));
    rowUnlessZero("missed", summary.missed(), "lost before NFork could receive them");
    rowUnlessZero("new packets", summary.newPackets(), "made by the NF");
    rowUnlessZero("new, not sent", summary.newPacketsDropped(), "no port took them");
  }

  private void stage(Summary stage) {
    row(
        "stage " + stage.nf(),
        stage.received(),
        format(
            "in, %,d forwarded, %,d dropped, %,d made",
            stage.forwarded(), stage.droppedTotal(), stage.newPackets()));
  }

  private void port(Summary.Port port) {
    row(
        "port " + port.name(),
        port.received(),
        format(
            "in, %,d out%s; link %s%s",
            port.sent(),
            port.refused() == 0 ? "" : format(", %,d refused", port.refused()),
            port.link(),
            port.isUp() ? "" : " (" + port.linkFault() + ")"));
  }

  private void rowUnlessZero(String name, long count, String note) {
    if (count != 0) {
      row(name, count, note);
    }
  }

  private void row(String name, long count, String note) {
    line("%s", format("  %-22s %,14d  %s", Terminal.plain(name), count, note).stripTrailing());
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  private void line(String format, Object... values) {
    text.append(format(format, values)).append('\n');
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  private static String format(String format, Object... values) {
    return String.format(Locale.ROOT, format, values);
  }
}
