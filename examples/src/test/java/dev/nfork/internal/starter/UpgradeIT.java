package dev.nfork.internal.starter;

import static dev.nfork.internal.starter.Workstation.VERSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.starter.Workstation.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The two ways from release 0.1.0, whose projects carry no NFork. */
class UpgradeIT {
  /** What that release wrote, with its owner's additions. */
  private static final String POM =
      """
      <?xml version="1.0" encoding="UTF-8"?>
      <project xmlns="http://maven.apache.org/POM/4.0.0">
        <modelVersion>4.0.0</modelVersion>

        <!-- Brings NFork, its checks and JUnit, and packages target/wire.jar. -->
        <parent>
          <groupId>dev.nfork</groupId>
          <artifactId>nfork-parent</artifactId>
          <version>%s</version> <!-- Zoë pinned 0.1.0. -->
          %s
        </parent>

        <groupId>com.example</groupId>
        <artifactId>wire</artifactId>
      \t<version>0.1.0</version>
      </project>
      """;

  private static final String NF =
      """
      import dev.nfork.*;

      @NetworkFunction(name = "wire", ports = {"lan", "wan"})
      public abstract class Wire {
        @OrphanPacketHandler
        void pass(Packet packet) {
          packet.send(1 - packet.inPort());
        }
      }
      """;

  @AutoClose private Workstation author;
  @AutoClose private Workstation colleague;
  private Path project;
  private Path pom;

  @BeforeEach
  void makeProject() throws IOException {
    author = new Workstation();
    colleague = new Workstation();
    project = author.folder().resolve("wire");
    Path sources = Files.createDirectories(project.resolve("src/main/java/com/example"));
    Files.writeString(sources.resolve("Wire.java"), "package com.example;\n" + NF);
    pom = Files.writeString(project.resolve("pom.xml"), POM.formatted("0.1.0", "<relativePath/>"));
  }

  @Test
  void changingTheVersionIsEnoughOnceNewHasRun() throws Exception {
    author.nfork(author.folder(), "new", "other").succeeded();
    Files.writeString(pom, POM.formatted(VERSION, "<relativePath/>"));

    assertCompiles(author, project);
  }

  @Test
  void afterUpgradeACloneBuildsWithItsOwnJars() throws Exception {
    assertThat(author.nfork(project, "upgrade").succeeded())
        .contains("from NFork 0.1.0 to " + VERSION);
    assertThat(Files.readString(pom))
        .isEqualTo(POM.formatted(VERSION, "<relativePath>.nfork/parent/pom.xml</relativePath>"));
    assertThat(author.nfork(author.folder(), "upgrade", project.toString()).succeeded())
        .contains("already has");

    String otherBuild =
        "dev/nfork/nfork-annotations/%1$s/nfork-annotations-%1$s.jar".formatted(VERSION);
    Disk.write(colleague.repository().resolve(otherBuild), new byte[1]);
    assertCompiles(colleague, colleague.cloneOf(project));
  }

  @Test
  void aBrokenPomGetsOneLineAndNothingChanges() throws Exception {
    String broken = POM.formatted("0.1.0", "<relativePath>");
    Files.writeString(pom, broken);

    Result result = author.nfork(project, "upgrade");

    assertThat(result.status()).isEqualTo(2);
    assertThat(result.output()).hasLineCount(1).contains("not closed on line 10");
    assertThat(Files.readString(pom)).isEqualTo(broken);
    assertThat(project.resolve(".nfork")).doesNotExist();
    assertThat(author.repository().resolve("dev/nfork")).doesNotExist();
  }

  private static void assertCompiles(Workstation machine, Path project) throws Exception {
    assertThat(machine.mvn(project, "compile").succeeded()).doesNotContain("[WARNING]");
    assertThat(project.resolve("target/classes/com/example/Wire_NFork.class")).exists();
  }
}
