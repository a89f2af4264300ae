package dev.nfork.internal.build;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaModifier;
import dev.nfork.examples.Hints;
import dev.nfork.internal.jit.TunedJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM says nothing of a flag that it lacks, or of a pattern that names no method. */
final class JitFlagsTest {
  private static final Pattern COMMAND = Pattern.compile("-XX:CompileCommand=\\w+,([^,]+).*");

  /** One of the classes that are written at launch. */
  private static final Class<?> DERIVED = Hints.ofOrphans("bridge").getFirst().getClass();

  static Stream<String> patterns() throws IOException {
    return TunedJvm.flags().stream()
        .map(COMMAND::matcher)
        .filter(Matcher::matches)
        .map(command -> command.group(1));
  }

  /** As in HotSpot, a star is a wildcard only at either end of a class's or a method's name. */
  private static boolean namesAMethod(String pattern) {
    if (!pattern.startsWith("dev.nfork.") && pattern.endsWith(".*::*")) {
      // A whole package, of a library or of the JDK.
      return JitFlagsTest.class.getResource("/" + pattern.replace("*::*", "").replace('.', '/'))
              != null
          || Object.class.getModule().getPackages().stream()
              .anyMatch(name -> (name + ".").startsWith(pattern.replace("*::*", "")));
    }
    String[] names = pattern.split("::", -1);
    Pattern type = glob(names[0]);
    Pattern method = glob(names[1]);
    if (type.matcher(DERIVED.getName()).matches()
        && Stream.of(DERIVED.getDeclaredMethods())
            .anyMatch(each -> method.matcher(each.getName()).matches())) {
      return true;
    }
    return Product.CLASSES.stream()
        .filter(each -> type.matcher(each.getName()).matches())
        .flatMap(each -> each.getMethods().stream())
        .filter(each -> !each.getModifiers().contains(JavaModifier.ABSTRACT))
        .anyMatch(each -> method.matcher(each.getName()).matches());
  }

  private static Pattern glob(String name) {
    return Pattern.compile(
        (name.startsWith("*") ? ".*" : "")
            + Pattern.quote(name.replaceAll("^\\*|\\*$", ""))
            + (name.endsWith("*") ? ".*" : ""));
  }

  @ParameterizedTest
  @MethodSource("patterns")
  void eachPatternNamesAMethod(String pattern) {
    assertThat(namesAMethod(pattern)).as("%s, in jit/flags.txt, names a method", pattern).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "dev.nfork.internal.worker.Worker::ste",
        "dev.nfork.internal.tx.Worker::step",
        "dev.nfork.*.Worker::step",
        "dev.nfork.internal.port.Queues::receive"
      })
  void aStalePatternIsNoticed(String pattern) {
    assertThat(namesAMethod(pattern)).isFalse();
  }

  @Test
  void thisJvmKnowsEveryFlag() throws Exception {
    List<String> command = new ArrayList<>(TunedJvm.flags());
    command.addFirst(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    assertThat(command.remove("-XX:+IgnoreUnrecognizedVMOptions")).isTrue();
    command.add("--version");
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = process.inputReader().readAllAsString();

    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output).doesNotContain("CompileCommand");
  }
}
