package dev.nfork.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class StressTest {
  /** jcstress fails on any outcome that a test does not list. */
  @Test
  @Timeout(600)
  void jcstressFindsNoForbiddenOutcome(@TempDir Path folder) throws Exception {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "needs two CPUs");
    Path log = folder.resolve("log.txt");
    Process run =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                "org.openjdk.jcstress.Main",
                "-v",
                "-c",
                "2",
                "-f",
                "1",
                "-fsm",
                "1",
                "-sc",
                "false",
                "-af",
                "NONE",
                "-iters",
                "2",
                "-time",
                "500",
                "-jvmArgs",
                "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED"
                    + " --enable-native-access=ALL-UNNAMED")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(run.waitFor()).as(Files.readString(log)).isZero();
    } finally {
      run.destroyForcibly();
    }
    assertThat(log)
        .content()
        .contains(
            "[OK] dev.nfork.internal.worker.InboxStress",
            "Stress.Opacity",
            "Stress.NoLostUpdate",
            "Stress.NoWriteSkew")
        .containsPattern("passed, 0 failed, 0 soft errs, 0 hard errs");
  }
}
