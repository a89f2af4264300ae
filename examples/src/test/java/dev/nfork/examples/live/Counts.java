package dev.nfork.examples.live;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** The packet counts in the file that {@code --json} writes. */
record Counts(long received, long forwarded, Map<String, Long> dropped) {
  static Counts read(Path file) throws IOException {
    Map<String, Long> totals = new TreeMap<>();
    Map<String, Long> dropped = new TreeMap<>();
    try (JsonParser json = new JsonFactory().createParser(file.toFile())) {
      for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
        if (token == JsonToken.VALUE_NUMBER_INT) {
          String path = json.getParsingContext().pathAsPointer().toString();
          if (path.startsWith("/dropped/")) {
            dropped.put(json.currentName(), json.getLongValue());
          } else {
            totals.put(path, json.getLongValue());
          }
        }
      }
    }
    assertThat(totals).containsKeys("/received", "/forwarded");
    return new Counts(totals.get("/received"), totals.get("/forwarded"), dropped);
  }

  void assertAddUp() {
    long drops = dropped.values().stream().mapToLong(Long::longValue).sum();
    assertThat(forwarded + drops).as("%s", this).isEqualTo(received);
    assertThat(dropped).doesNotContainKey("handler-error");
  }
}
