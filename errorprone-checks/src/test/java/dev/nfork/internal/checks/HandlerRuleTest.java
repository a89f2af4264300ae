package dev.nfork.internal.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class HandlerRuleTest {
  private static Build check(String members, String... flags) {
    return Build.checked(List.of(Build.nf("", members)), flags);
  }

  @Test
  void ordinaryCodeCompiles() {
    Build build =
        check(
            """
            sealed interface Shape permits Dot, Bar {}
            record Dot() implements Shape {}
            record Bar(int length, String name) implements Shape {}
            enum Mode { A(1), B(2); final int weight; Mode(int weight) { this.weight = weight; } }
            static final int[] CRC = new int[256];
            static { fill(); }
            static void fill() { for (int i = 0; i < 256; i++) CRC[i] = Integer.reverse(i); }
            static final Map<String, Mode> BY_NAME = Map.of("a", Mode.A);
            static final Comparator<Bar> ORDER = Comparator.comparing(Bar::name).thenComparingInt(Bar::length);
            static final java.util.regex.Pattern WORD = java.util.regex.Pattern.compile("[a-z]+");
            static int sum(int[] values) { int sum = 0; for (int v : values) sum += v; return sum; }
            @Setting("5") abstract int limit();
            final int twice = 2 * limit();
            final SharedVector<Cell> kept = cells();
            @AggregateState abstract SharedRef<Map<String, List<Bar>>> ref();
            @InitHandler void init() throws Exception {
              try (var lines = java.nio.file.Files.lines(java.nio.file.Path.of("rules"))) {
                Map<String, List<Bar>> groups = new HashMap<>();
                lines.map(String::strip).filter(line -> WORD.matcher(line).matches())
                    .forEach(line -> groups.computeIfAbsent(line, _ -> new ArrayList<>()).add(new Bar(1, line)));
                groups.values().forEach(list -> list.sort(ORDER));
                int[] seen = {0};
                ref().set(Map.of("all", groups.values().stream().flatMap(List::stream).filter(_ -> seen[0]++ < 9).toList()));
              }
            }
            void run(Packet packet, Context context) {
              for (int v : CRC) { kept.get(0).value += v; }
              int[] local = new int[4];
              for (int v : local) { local[v] = sum(CRC) + sum(local) + twice; }
              Arrays.sort(local);
              long wide = 1L << local[0];
              double ratio = wide > 2 ? -(double) wide / 3 : (float) wide;
              assert ratio >= 0 : "negative " + ratio;
              Shape shape = packet.isIp() ? new Dot() : ref().get().get("all").getFirst();
              int n = switch (shape) { case Dot _ -> 0; case Bar(int length, String name) -> length + name.length(); };
              n += switch (BY_NAME.getOrDefault("x", Mode.B)) { case A -> 1; case B -> Mode.values()[0].weight; };
              switch ("s" + n) { case "s1" -> packet.drop("one"); default -> context.log("%d %s %s".formatted(n, shape, Mode.A)); }
              try { packet.send(n); } catch (IndexOutOfBoundsException e) { throw new IllegalStateException(e.getMessage() + e, e); } finally { n++; }
            }
            """);

    assertThat(build.messages(Diagnostic.Kind.ERROR)).isEmpty();
    assertThat(build.breaches()).isEmpty();
  }

  @Test
  void codeThatNoHandlerReachesIsFree() {
    String other =
        "class Other { static int n; synchronized void go() { new Thread(() -> n++).start(); } }";
    String members = "void run() { } public static void main(String[] args) { new Other().go(); }";

    assertThat(Build.checked(List.of(Build.nf("", members), other)).breaches()).isEmpty();
  }

  @Test
  void anErrorInAHelperShowsTheCallsThatLeadThere() {
    assertThat(
            check(
                    "static class A { static int n; static void b() { n = 1; } } void a() { A.b();"
                        + " } void run() { a(); }")
                .messages(Diagnostic.Kind.ERROR))
        .singleElement()
        .asString()
        .contains("context.count", "Nf.run -> Nf.a -> A.b");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-XepDisableAllChecks",
        "-XepAllErrorsAsWarnings",
        "-XepDisableWarningsInGeneratedCode"
      })
  void flagsDoNotTurnARuleOff(String flag) {
    assertThat(check("static int n; void run() { n++; }", flag).of(Diagnostic.Kind.ERROR))
        .hasSize(1);
  }

  @Test
  void aRuleCannotBeDisabledByName() {
    assertThatThrownBy(() -> check("void run() { }", "-Xep:HandlerState:OFF"))
        .hasMessageContaining("may not be disabled");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          synchronized void go() { } void run() { }                               | void go()
          int limit = 5; void run() { Math.abs(limit); }                          | final int limit
          void run(Context c) { System.out.println("x"); }                        | c.log("x")
          void run(Context c) { long t = System.nanoTime(); }                     | c.now()
          void run() { try { cells().get(0); } catch (Throwable t) { } }          | catch (RuntimeException t)
          """)
  void suggestsAMechanicalFix(String members, String fixed) {
    assertThat(check(members).messages(Diagnostic.Kind.ERROR))
        .singleElement()
        .asString()
        .containsSubsequence("Did you mean", fixed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          void run(Packet p) { byte[] b = new byte[p.length()]; }                                       | 1
          void run(Packet p) { p.drop("too-long-" + p.length()); }                                      | 1
          void run(Packet p) { new ArrayList<String>(); }                                               | 1
          void run(Packet p) { byte[] b = new byte[16]; }                                               | 0
          void run(Packet p) { throw new IllegalStateException("length " + p.length()); }               | 0
          void run(Packet p, Context c) { if (p.isArp()) { c.log("length " + p.length()); } }           | 0
          @SuppressWarnings("HandlerAllocation") void run(Packet p) { new ArrayList<String>(); }        | 0
          @ExitHandler void exit() { new ArrayList<String>(); }                                         | 0
          """)
  void warnsOfGarbagePerPacket(String members, int warnings) {
    Build build = check(members);

    assertThat(build.of(Diagnostic.Kind.ERROR)).isEmpty();
    assertThat(build.of(Diagnostic.Kind.WARNING)).hasSize(warnings);
  }
}
