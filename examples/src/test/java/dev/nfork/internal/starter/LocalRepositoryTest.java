package dev.nfork.internal.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalRepositoryTest {
  @TempDir Path home;

  @Test
  void isInTheHomeFolderUnlessASettingMovesIt() throws IOException {
    assertThat(find(Map.of())).isEqualTo(home.resolve(".m2/repository"));
    settings(".m2", "<!-- <localRepository>/commented</localRepository> -->");
    assertThat(find(Map.of())).isEqualTo(home.resolve(".m2/repository"));
  }

  @Test
  void optionsOutrankTheUsersSettingsWhichOutrankTheInstallations() throws IOException {
    Path bin = Files.createDirectories(home.resolve("maven/bin"));
    assertThat(Files.createFile(bin.resolve("mvn")).toFile().setExecutable(true)).isTrue();
    settings("maven/conf", "<localRepository>/global</localRepository>");
    assertThat(find(Map.of("PATH", bin.toString()))).isEqualTo(Path.of("/global"));

    settings(".m2", "<localRepository> ${user.home}/${env.TEAM} </localRepository>");
    assertThat(find(Map.of("PATH", bin.toString(), "TEAM", "a$1"))).isEqualTo(home.resolve("a$1"));

    assertThat(find(Map.of("MAVEN_OPTS", "-Dmaven.repo.local=/a -Xmx1g -Dmaven.repo.local=/b")))
        .isEqualTo(Path.of("/b"));
  }

  @Test
  void namesTheFixForSettingsThatItCannotUse() throws IOException {
    for (String body : new String[] {"<open>", "<localRepository>${env.X}</localRepository>"}) {
      settings(".m2", body);
      assertThatThrownBy(() -> find(Map.of()))
          .isInstanceOf(UsageException.class)
          .hasMessageContaining("--repository");
    }
  }

  private Path find(Map<String, String> environment) {
    return LocalRepository.find(environment, home).folder();
  }

  private void settings(String folder, String body) throws IOException {
    Files.writeString(
        Files.createDirectories(home.resolve(folder)).resolve("settings.xml"),
        "<settings>" + body + "</settings>");
  }
}
