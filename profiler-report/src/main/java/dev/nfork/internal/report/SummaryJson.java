package dev.nfork.internal.report;

import java.util.Map;

/** A {@link Summary} for programs. Keys are added over time, and never change. */
public final class SummaryJson {
  private static final int FORMAT_VERSION = 1;

  private SummaryJson() {}

  public static Map<String, Object> of(Summary summary) {
    Map<String, Object> json =
        Json.object(
            "version", FORMAT_VERSION,
            "nf", summary.nf(),
            "cores", summary.cores(),
            "seconds", summary.seconds(),
            "received", summary.received(),
            "forwarded", summary.forwarded(),
            "dropped", summary.dropped(),
            "missed", summary.missed(),
            "newPackets", summary.newPackets(),
            "newPacketsDropped", summary.newPacketsDropped(),
            "alerts", summary.alerts(),
            "messagesLost", summary.messagesLost(),
            "transactions", summary.transactions(),
            "aborts", summary.aborts(),
            "maxAttempts", summary.maxAttempts(),
            "counters", summary.counters(),
            "packetsPerCore", summary.packetsPerCore());
    if (!summary.ports().isEmpty()) {
      Map<String, Object> ports = Json.object();
      summary.ports().forEach(port -> ports.put(port.name(), of(port)));
      json.put("ports", ports);
    }
    if (!summary.stages().isEmpty()) {
      Map<String, Object> stages = Json.object();
      summary.stages().forEach(stage -> stages.put(stage.nf(), ofStage(stage)));
      json.put("stages", stages);
    }
    Summary.Speed speed = summary.speed();
    if (speed != null) {
      json.putAll(
          Json.object(
              "flows",
              speed.flows(),
              "mpps",
              speed.mpps(),
              "allocatedBytesPerPacket",
              speed.allocatedBytesPerPacket()));
    }
    return json;
  }

  private static Map<String, Object> ofStage(Summary stage) {
    return Json.object(
        "received",
        stage.received(),
        "forwarded",
        stage.forwarded(),
        "dropped",
        stage.dropped(),
        "newPackets",
        stage.newPackets(),
        "transactions",
        stage.transactions(),
        "aborts",
        stage.aborts());
  }

  private static Map<String, Object> of(Summary.Port port) {
    Map<String, Object> json =
        Json.object(
            "device", port.device(),
            "link", port.link(),
            "linkChanges", port.linkChanges(),
            "received", port.received(),
            "sent", port.sent(),
            "refused", port.refused(),
            "missed", port.missed());
    if (!port.isUp()) {
      json.put("linkFault", port.linkFault());
    }
    return json;
  }
}
