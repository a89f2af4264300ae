package dev.nfork.internal.starter;

import static dev.nfork.internal.starter.Workstation.JAVA;
import static dev.nfork.internal.starter.Workstation.VERSION;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.starter.Workstation.Result;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Node;

/** The release profile, against what Maven Central demands of a bundle. Nothing is uploaded. */
class CentralIT {
  private static final Path MODULE = Path.of("").toAbsolutePath();
  private static final String KEY = "key@example.com";

  /** Each property, and its place in a POM. */
  private static final Map<String, String> METADATA =
      Map.of(
          "publish.url", "url",
          "publish.license.name", "licenses/license/name",
          "publish.license.url", "licenses/license/url",
          "publish.developer.name", "developers/developer/name",
          "publish.developer.email", "developers/developer/email",
          "publish.scm.url", "scm/url",
          "publish.scm.connection", "scm/connection");

  @AutoClose private Workstation machine;
  private Path folder;

  @BeforeEach
  void setUpMachine() throws IOException {
    machine = new Workstation();
    folder = machine.folder();
  }

  @Test
  void demandsWhatOnlyAPublisherCanSay() throws Exception {
    Result result = machine.mvn(MODULE.getParent(), "-N", "-Prelease", "validate");

    assertThat(result.status()).isNotZero();
    assertThat(result.output()).contains(METADATA.keySet()).contains("publish.key");
  }

  @Test
  void stagesEachArtifactDescribedDocumentedAndSigned() throws Exception {
    stage();

    Path archive = folder.resolve("central/nfork-" + VERSION + "-bundle.zip");
    try (var zip = FileSystems.newFileSystem(archive);
        Stream<Path> artifacts = Files.list(zip.getPath("dev/nfork"))) {
      List<String> names = artifacts.map(path -> path.getFileName().toString()).toList();
      assertThat(names).contains("nfork-parent", "nfork-nfs").doesNotContain("nfork-examples");
      for (String name : names) {
        assertFit(zip.getPath("dev/nfork", name, VERSION, name + "-" + VERSION + ".pom"), names);
      }
    }
  }

  /** Runs the profile's Ant file with a new key, and has GnuPG check a signature. */
  private void stage() throws Exception {
    Files.createDirectory(folder.resolve("gnupg"));
    List<String> gpg = List.of("gpg", "--batch");
    List<String> ant = new ArrayList<>(List.of(JAVA, "-XX:TieredStopAtLevel=1", "-cp"));
    ant.addAll(List.of(System.getProperty("java.class.path"), "org.apache.tools.ant.Main"));
    ant.add("-Dbasedir=" + MODULE);
    ant.add("-Dproject.version=" + VERSION);
    ant.add("-Dproject.build.directory=" + folder);
    ant.add(
        "-Dproject.build.outputDirectory=" + Path.of(Workstation.JAR).resolveSibling("classes"));
    ant.add("-Dpublish.key=" + KEY);
    METADATA.keySet().forEach(property -> ant.add("-D" + property + "=" + valueOf(property)));
    try {
      machine.run(folder, gpg, "--passphrase=", "--quick-gen-key", KEY, "ed25519").succeeded();
      machine.run(MODULE, ant, "-f", "src/main/bundle/stage.xml").succeeded();
      String pom = "central/repository/dev/nfork/nfork/%1$s/nfork-%1$s.pom".formatted(VERSION);
      machine.run(folder, gpg, "--verify", pom + ".asc", pom).succeeded();
    } finally {
      machine.run(folder, "gpgconf", "--kill", "gpg-agent");
    }
  }

  private static String valueOf(String property) {
    return "R&D's <" + property + ">";
  }

  private static void assertFit(Path pom, List<String> published) throws Exception {
    Node project;
    try (var in = Files.newInputStream(pom)) {
      project =
          DocumentBuilderFactory.newDefaultInstance()
              .newDocumentBuilder()
              .parse(in)
              .getDocumentElement();
    }
    XPath xpath = XPathFactory.newDefaultInstance().newXPath();
    assertThat(xpath.evaluate("name", project)).as("%s", pom).isNotBlank();
    assertThat(xpath.evaluate("description", project)).as("%s", pom).isNotBlank();
    for (Map.Entry<String, String> item : METADATA.entrySet()) {
      assertThat(xpath.evaluate(item.getValue(), project))
          .as("%s", pom)
          .isEqualTo(valueOf(item.getKey()));
    }
    for (Node needed :
        xpath.evaluateExpression(
            "//*[groupId='dev.nfork']/artifactId", project, XPathNodes.class)) {
      assertThat(published).as("%s", pom).contains(needed.getTextContent());
    }

    boolean hasJar = !xpath.evaluate("packaging", project).equals("pom");
    for (String end :
        hasJar ? List.of(".pom", ".jar", "-sources.jar", "-javadoc.jar") : List.of(".pom")) {
      String name = pom.getFileName().toString().replace(".pom", end);
      byte[] content = Files.readAllBytes(pom.resolveSibling(name));
      assertThat(pom.resolveSibling(name + ".asc"))
          .content()
          .startsWith("-----BEGIN PGP SIGNATURE");
      assertThat(pom.resolveSibling(name + ".md5")).hasContent(digest("MD5", content));
      assertThat(pom.resolveSibling(name + ".sha1")).hasContent(digest("SHA-1", content));
    }
  }

  private static String digest(String algorithm, byte[] content) throws Exception {
    return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(content));
  }
}
