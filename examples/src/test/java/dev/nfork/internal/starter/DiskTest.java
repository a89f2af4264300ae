package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class DiskTest {
  @TempDir Path folder;

  @Test
  void writesOnlyWhatIsMissingOrDiffers() throws IOException {
    assertThat(Disk.write(folder, Map.of("a/b.jar", new byte[] {1}))).isTrue();
    assertThat(Disk.write(folder, Map.of("a/b.jar", new byte[] {1}))).isFalse();
    assertThat(Disk.write(folder, Map.of("a/b.jar", new byte[] {2}))).isTrue();
    assertThat(folder.resolve("a/b.jar")).hasBinaryContent(new byte[] {2});
    assertThat(folder.resolve("a").toFile().list()).containsExactly("b.jar");
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "needs POSIX permissions")
  void keepsALinkAndThePermissions() throws IOException {
    var permissions = PosixFilePermissions.fromString("rw-rw----");
    Path file = Files.setPosixFilePermissions(Files.createFile(folder.resolve("f")), permissions);
    Path link = Files.createSymbolicLink(folder.resolve("link"), file);

    Disk.write(link, new byte[] {1});

    assertThat(link).isSymbolicLink();
    assertThat(file).hasBinaryContent(new byte[] {1});
    assertThat(Files.getPosixFilePermissions(file)).isEqualTo(permissions);
  }
}
