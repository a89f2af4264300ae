package dev.nfork.internal.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.check.walk.OutputNames;
import dev.nfork.internal.check.walk.Walk;
import java.util.List;
import javax.tools.Diagnostic;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class OutputNamesTest {
  private static final String MEMBERS =
      """
      static final String NAME = "a";
      enum Kind { A }
      record Sink(String name) {}
      @Setting("a") abstract String setting();
      static void emit(Context c, long first, String name) { c.write(name, "line"); }
      static String pick(boolean b) { return b ? "a" : "b"; }
      void run(Packet p, Context c) { boolean b = p.isIp(); CODE }
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          c.log("a");                                                     | ''  | true
          c.write(NAME, "x"); c.write("b", p.bytes());                    | a b | true
          c.write("a", b ? "x" : "y");                                    | a   | true
          c.write(b ? "a" : "b", "x");                                    | a b | true
          String n = "a"; while (p.isIp()) { c.write(n, "x"); n = "b"; }  | a b | true
          emit(c, 1, "a"); emit(c, 2, "b");                               | a b | true
          List.of("x").forEach(line -> c.write("a", line));               | a   | true
          emit(c, 1, "a"); emit(c, 2, setting());                         | a   | false
          c.write(b ? "a" : "b" + p.inPort(), "x");                       | a   | false
          c.write(Kind.A.name(), "x");                                    | ''  | false
          c.write(new Sink("a").name(), "x");                             | ''  | false
          c.write(pick(b), "x");                                          | ''  | false
          List.of("a").forEach(name -> c.write(name, "x"));               | ''  | false
          Map.of("a", "x").forEach(c::write);                             | ''  | false
          """)
  void namesAreCompleteOnlyIfEachIsAConstant(String code, String names, boolean isComplete) {
    Build build = Build.plain(List.of(Build.nf("", MEMBERS.replace("CODE", code))));
    assertThat(build.messages(Diagnostic.Kind.ERROR)).isEmpty();

    OutputNames found = Walk.from("Nf", build, _ -> true).outputNames();

    assertThat(String.join(" ", found.constants())).isEqualTo(names);
    assertThat(found.isComplete()).isEqualTo(isComplete);
  }
}
