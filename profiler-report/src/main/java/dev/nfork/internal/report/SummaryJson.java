package dev.nfork.internal.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.Writer;
import java.util.Map;

/** Writes a {@link Summary} for programs. Keys are added over time, and never change. */
public final class SummaryJson {
  private static final int FORMAT_VERSION = 1;

  private SummaryJson() {}

  public static void write(Summary summary, Writer out) throws IOException {
    JsonGenerator json = new JsonFactory().createGenerator(out).useDefaultPrettyPrinter();
    json.writeStartObject();
    json.writeNumberField("version", FORMAT_VERSION);
    writeFields(summary, json);
    json.writeEndObject();
    json.writeRaw('\n');
    json.flush();
  }

  static void writeFields(Summary summary, JsonGenerator json) throws IOException {
    json.writeStringField("nf", summary.nf());
    json.writeNumberField("cores", summary.cores());
    json.writeNumberField("seconds", summary.seconds());
    json.writeNumberField("received", summary.received());
    json.writeNumberField("forwarded", summary.forwarded());
    writeCounts("dropped", summary.dropped(), json);
    json.writeNumberField("newPackets", summary.newPackets());
    json.writeNumberField("newPacketsDropped", summary.newPacketsDropped());
    json.writeNumberField("alerts", summary.alerts());
    json.writeNumberField("messagesLost", summary.messagesLost());
    json.writeNumberField("transactions", summary.transactions());
    json.writeNumberField("aborts", summary.aborts());
    writeCounts("counters", summary.counters(), json);
    json.writeArrayFieldStart("packetsPerCore");
    for (long packets : summary.packetsPerCore()) {
      json.writeNumber(packets);
    }
    json.writeEndArray();
    Summary.Speed speed = summary.speed();
    if (speed != null) {
      json.writeNumberField("flows", speed.flows());
      json.writeNumberField("mpps", speed.mpps());
      json.writeNumberField("allocatedBytesPerPacket", speed.allocatedBytesPerPacket());
    }
  }

  private static void writeCounts(String name, Map<String, Long> counts, JsonGenerator json)
      throws IOException {
    json.writeObjectFieldStart(name);
    for (Map.Entry<String, Long> count : counts.entrySet()) {
      json.writeNumberField(count.getKey(), count.getValue());
    }
    json.writeEndObject();
  }
}
