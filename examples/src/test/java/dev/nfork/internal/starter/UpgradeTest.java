package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UpgradeTest {
  private static final Bundle NEWER = Bundles.of("0.10.0", "");

  @TempDir Path folder;
  private Path project;
  private Path pom;

  @BeforeEach
  void makeProject() throws IOException {
    project = folder.resolve("old/shaper");
    pom = project.resolve("pom.xml");
    Starter.in(project).write(Bundles.of("0.9.0", ""));
  }

  @Test
  void leavesWhatANewProjectWouldHave() throws IOException {
    assertThat(Upgrade.of(project, NEWER).apply()).isTrue();

    assertThat(contents(project)).isEqualTo(newProject());
    assertThat(Upgrade.of(project, NEWER).apply()).isFalse();
  }

  @Test
  void replacesAnotherBuildOfTheSameVersionAndKeepsTheUsersFiles() throws IOException {
    Path own = project.resolve(".nfork/repository/org/own.jar");
    Disk.write(own, new byte[1]);

    assertThat(Upgrade.of(project, Bundles.of("0.9.0", " rebuilt")).apply()).isTrue();

    assertThat(project.resolve(CarriedCopy.PARENT)).content().endsWith(" rebuilt");
    assertThat(own).exists();
  }

  @Test
  void keepsTheOldVersionIfItStopsHalfwayAndFinishesWhenRunAgain() throws IOException {
    Map<String, String> before = contents(project);
    Path obstacle =
        Files.createFile(project.resolve(".nfork/repository/dev/nfork/nfork-nic/0.10.0"));

    assertThatIOException().isThrownBy(() -> Upgrade.of(project, NEWER).apply());
    before.remove(".nfork/README.md");
    assertThat(contents(project)).containsAllEntriesOf(before);

    Files.delete(obstacle);
    Upgrade.of(project, NEWER).apply();
    assertThat(contents(project)).isEqualTo(newProject());
  }

  @ParameterizedTest
  @CsvSource({
    "0.9.0, 0.11.0, 'uses NFork 0.11.0, and this is the older 0.10.0'",
    "0.9.0, 1.0-rc1, 'uses NFork 1.0-rc1, and this is the older'",
    "0.9.0, ${revision}, has no plain version",
    "<version>0.9.0</version>, '', has no plain version",
    "nfork-parent, company-parent, is not dev.nfork:nfork-parent",
    "parent>, other>, is not dev.nfork:nfork-parent",
    "</project>, '', has a tag that is not closed on line 2"
  })
  void refusesAPom(String text, String replacement, String message) throws IOException {
    Files.writeString(pom, Files.readString(pom).replace(text, replacement));

    assertThatThrownBy(() -> Upgrade.of(project, NEWER))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(pom.toString(), message);
  }

  @Test
  void refusesAFolderWithNoPom() {
    assertThatThrownBy(() -> Upgrade.of(folder, NEWER))
        .isInstanceOf(UsageException.class)
        .hasMessageStartingWith("There is no " + folder.resolve("pom.xml"));
  }

  @Test
  void refusesAnEmptyPom() throws IOException {
    Files.writeString(pom, "");

    assertThatThrownBy(() -> Upgrade.of(project, NEWER))
        .isInstanceOf(UsageException.class)
        .hasMessageStartingWith(pom + " is empty");
  }

  private Map<String, String> newProject() throws IOException {
    Path fresh = folder.resolve("new/shaper");
    Starter.in(fresh).write(NEWER);
    return contents(fresh);
  }

  private static Map<String, String> contents(Path root) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.toList()) {
        contents.put(
            root.relativize(path).toString().replace('\\', '/'),
            Files.isDirectory(path) ? "a folder" : Files.readString(path));
      }
    }
    return contents;
  }
}
