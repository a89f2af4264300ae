package dev.nfork.internal.console;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

final class LogFileTest {
  @TempDir Path folder;

  @Test
  void aFileOnlyEverEndsWhereARecordDoes() throws IOException {
    Path path = folder.resolve("records");
    LogFile file = new LogFile(path, /* appends= */ false);
    Random random = new Random(1);
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Set<Long> ends = new HashSet<>(List.of(0L));
    for (int i = 0; i < 200; i++) {
      byte[] record = new byte[random.nextInt(i % 20 == 0 ? 200_000 : 9000)];
      random.nextBytes(record);
      all.writeBytes(record);
      ends.add((long) all.size());
      file.write(record);
      assertThat(ends).contains(Files.size(path));
    }
    file.close();

    assertThat(Files.readAllBytes(path)).isEqualTo(all.toByteArray());
  }

  @Test
  void whatWaitsAtARotationGoesToTheOldFile() throws IOException {
    Path path = folder.resolve("records");
    LogFile file = new LogFile(path, /* appends= */ true);
    file.write(new byte[] {1});
    Path old = Files.move(path, folder.resolve("records.1"));
    file.reopen();
    file.write(new byte[] {2});
    file.close();

    assertThat(old).hasBinaryContent(new byte[] {1});
    assertThat(path).hasBinaryContent(new byte[] {2});
  }
}
