package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StarterTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "my-nf, my-nf, MyNf",
    "RateLimiter, rate-limiter, RateLimiterNf",
    "'_My  <first> NF.', my-first-nf, MyFirstNf",
    "5g, nf-5g, Nf5gNf",
    "packet, packet, PacketNf",
    "class, class, ClassNf",
    "pare-feu-été, pare-feu-ete, PareFeuEteNf",
    "防火墙, my-nf, MyNf"
  })
  void derivesNamesFromAnyFolder(String folderName, String id, String className) {
    ProjectName name = ProjectName.of(folderName);
    assertThat(name.id()).isEqualTo(id);
    assertThat(name.className()).isEqualTo(className);
  }

  @Test
  void shortensANameThatWouldNotFitInAFileName() {
    assertThat(ProjectName.of("ab-".repeat(85)).id()).isEqualTo("ab-".repeat(19) + "ab");
  }

  @Test
  void fillsAnEmptyFolderThatIsNamedByADot() throws IOException {
    Path project = Files.createDirectory(folder.resolve("shaper"));
    Starter.in(project.resolve(".")).write(Bundles.of("1.2.3", ""));

    assertThat(project.resolve("pom.xml"))
        .content()
        .contains("<artifactId>shaper</artifactId>", "<version>1.2.3</version>");
    assertThat(project.resolve("src/main/java/com/example/ShaperNf.java")).exists();
    assertThat(project.resolve("src/test/java/com/example/ShaperNfTest.java")).exists();
    assertThat(project.resolve(".gitignore")).exists();
  }

  @Test
  void refusesAFileAndAFolderThatIsNotEmpty() throws IOException {
    Path file = Files.createFile(folder.resolve(".hidden"));
    assertThatThrownBy(() -> Starter.in(folder))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("is not empty");
    assertThatThrownBy(() -> Starter.in(file))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining("is a file");
  }
}
