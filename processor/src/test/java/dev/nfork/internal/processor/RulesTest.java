package dev.nfork.internal.processor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the cases in {@code rules/}, a file per rule. A case starts with {@code ---} and part of its
 * message. {@code [[wrong|right]]} gives its rejected and its accepted form, and {@code ^} marks
 * where the one error must be. Lines that start with {@code +} annotate the NF, and the others are
 * its members, unless the case declares the class {@code Nf} itself.
 */
final class RulesTest {
  private static final Pattern CHOICE = Pattern.compile("\\[\\[(.*?)\\|(.*?)]]");

  private record Case(String rule, String id, String message, String text) {
    String source(String form) {
      String body = CHOICE.matcher(text).replaceAll(form);
      if (!body.matches("(?s).*(class|interface) \\^?Nf\\b.*")) {
        Map<Boolean, String> lines =
            body.lines()
                .collect(
                    Collectors.partitioningBy(
                        line -> line.startsWith("+"), Collectors.joining("\n")));
        body =
            "@NetworkFunction(name = NAME, ports = {\"lan\", \"wan\"})\n%s\nabstract class Nf {\n%s\n}\n"
                .formatted(lines.get(true).replace("+", ""), lines.get(false));
      }
      return body.replace("NAME", '"' + id + '"');
    }
  }

  @TestFactory
  Stream<DynamicTest> aMistakeGivesOneErrorInItsPlace(@TempDir Path folder) throws Exception {
    Javac javac = new Javac(folder);
    List<Case> cases = cases();
    var diagnostics = javac.compile(write(javac, cases, "$1"));
    assertThat(diagnostics)
        .allSatisfy(each -> assertThat(each.getSource()).as("%s", each).isNotNull());
    return cases.stream()
        .map(
            each ->
                DynamicTest.dynamicTest(
                    each.rule() + ": " + each.message(),
                    () -> {
                      String source = Javac.header(each.id() + ".Nf") + each.source("$1");
                      assertThat(diagnostics)
                          .filteredOn(
                              error ->
                                  error
                                      .getSource()
                                      .toUri()
                                      .getPath()
                                      .contains("/" + each.id() + "/"))
                          .as(source)
                          .singleElement()
                          .satisfies(
                              error -> {
                                assertThat(error.getKind()).isEqualTo(Diagnostic.Kind.ERROR);
                                assertThat(error.getMessage(Locale.ROOT)).contains(each.message());
                                assertThat(error.getPosition())
                                    .as("%s", error)
                                    .isEqualTo(source.indexOf('^'));
                              });
                    }));
  }

  @Test
  void eachCorrectedCaseCompiles(@TempDir Path folder) throws Exception {
    Javac javac = new Javac(folder);
    List<Case> cases = cases();
    assertThat(javac.compile(write(javac, cases, "$2"))).isEmpty();
    var programs = javac.programs();
    assertThat(programs).containsKeys(cases.stream().map(Case::id).toArray(String[]::new));
    // The launcher must agree with the processor about every default.
    programs.values().stream()
        .map(program -> program.declaration())
        .forEach(
            nf -> {
              var settings = nf.settings(Map.of());
              nf.parameters()
                  .forEach(parameter -> assertThat((Object) settings.get(parameter)).isNotNull());
            });
  }

  @Test
  void aNicThatCannotSteerIsAWarning(@TempDir Path folder) throws Exception {
    Javac javac = new Javac(folder);
    Path nf =
        javac.source(
            "Nf",
            """
            @NetworkFunction(name = "nf", nics = {"e810", "82599"}) @PacketSet(fields = Field.SRC_IP)
            class Nf { @PacketHandler void packet() {} }
            """);

    assertThat(javac.compile(List.of(nf)))
        .singleElement()
        .asString()
        .contains("warning", "82599 cannot hash SRC_IP alone", "software steering");
    assertThat(javac.programs()).containsKey("nf");
  }

  private static List<Path> write(Javac javac, List<Case> cases, String form) throws IOException {
    List<Path> sources = new ArrayList<>();
    sources.add(
        javac.source(
            "other.Base",
            """
            public class Base {
              @State public static class Value { public int count; }
            }
            """));
    for (Case each : cases) {
      sources.add(javac.source(each.id() + ".Nf", each.source(form).replace("^", "")));
    }
    return sources;
  }

  private static List<Case> cases() throws IOException, URISyntaxException {
    List<Case> cases = new ArrayList<>();
    try (Stream<Path> files = Files.list(Path.of(RulesTest.class.getResource("/rules").toURI()))) {
      for (Path file : files.sorted().toList()) {
        for (String text : Files.readString(file).substring("--- ".length()).split("\n--- ", -1)) {
          String[] parts = text.split("\n", 2);
          cases.add(
              new Case(file.getFileName().toString(), "case" + cases.size(), parts[0], parts[1]));
        }
      }
    }
    return cases;
  }
}
