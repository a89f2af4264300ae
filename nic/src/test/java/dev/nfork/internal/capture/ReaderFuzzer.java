package dev.nfork.internal.capture;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.port.Frame;
import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A Jazzer target: whatever a file holds, it gives frames or a message for the user. */
public final class ReaderFuzzer {
  private static final Path FILE =
      Path.of(System.getProperty("java.io.tmpdir"), "nfork-fuzz-" + ProcessHandle.current().pid());

  private ReaderFuzzer() {}

  public static void fuzzerTestOneInput(byte[] content) throws IOException {
    try (CaptureReader reader = CaptureReader.open(Files.write(FILE, content), _ -> {})) {
      for (int frames = 0; frames < 1000 && reader.next(); frames++) {
        assertThat(reader.bytes()).hasSizeLessThanOrEqualTo(Frame.MAX_BYTES);
        assertThat(reader.timeNanos()).isNotNegative();
        assertThat(reader.wireLength()).isGreaterThanOrEqualTo(reader.length());
      }
    } catch (UsageException e) {
      assertThat(e.getMessage()).contains(FILE.toString());
    } finally {
      Files.delete(FILE);
    }
  }
}
