package dev.nfork.internal.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Code that we did not write: the Guava that Error Prone brings. */
final class DependencyTest {
  private static final String IMPORTS =
      "import com.google.common.base.*; import com.google.common.hash.*; import"
          + " com.google.common.math.*; import com.google.common.primitives.*; ";

  private static List<String> nf(String members) {
    return List.of(IMPORTS + Build.nf("", members));
  }

  @Test
  void pureCodeIsAccepted() {
    List<String> sources =
        nf(
            """
            static final HashFunction SHARED = Hashing.murmur3_128();
            final HashFunction own = Hashing.sipHash24(1, 2);
            static long all(HashFunction function, int n, byte[] bytes) {
              var utf8 = java.nio.charset.StandardCharsets.UTF_8;
              return function.hashInt(n).asInt() + function.hashLong(n).padToLong()
                  + function.hashBytes(bytes).asBytes()[0] + function.hashString("a", utf8).asInt()
                  + function.newHasher().putInt(n).putBytes(bytes).hash().asInt();
            }
            void run(Packet packet) {
              int n = packet.length();
              byte[] bytes = Longs.toByteArray(n);
              Preconditions.checkArgument(n > 0, "%s is too short", n);
              long sum = all(SHARED, n, bytes) + all(own, n, bytes)
                  + all(Hashing.murmur3_32_fixed(), n, bytes) + all(Hashing.crc32(), n, bytes)
                  + all(Hashing.sha256(), n, bytes) + Ints.fromByteArray(bytes)
                  + Splitter.on('.').splitToList("a.b").size();
              packet.send(Hashing.consistentHash(sum, IntMath.mod(Ints.saturatedCast(sum), 4)));
            }
            """);

    assertThat(Build.plain(sources).breaches()).isEmpty();
    assertThat(Build.checked(sources).messages(Diagnostic.Kind.ERROR)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Hashing.goodFastHash(32)                    | Hashing.goodFastHash()    | currentTimeMillis
          Stopwatch.createStarted()                   | Stopwatch.createStarted() | nanoTime
          Suppliers.memoize(() -> 1)                  | Suppliers.memoize()       | volatile
          Hashing.farmHashFingerprint64().hashLong(1) | .hashLong()               | Unsafe
          """)
  void whatIsRefusedIsReportedOnTheUsersCall(String call, String name, String reason) {
    List<String> sources = nf("void run() { help(); }\nvoid help() { var _ = " + call + "; }");

    assertThat(Build.plain(sources).breaches())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.site()).hasToString("Nf.help(Nf.java:3)");
              assertThat(finding.explanation())
                  .containsSubsequence(name, "at com.google.", reason, "Nf.run -> Nf.help -> ");
              assertThat(Build.checked(sources).of(Diagnostic.Kind.ERROR))
                  .singleElement()
                  .satisfies(
                      error -> {
                        assertThat(error.getLineNumber()).isEqualTo(3);
                        assertThat(error.getMessage(Locale.ROOT)).contains(finding.explanation());
                      });
            });
  }

  @Test
  void aWalkThatWouldFillTheMemoryEndsAndNamesTheCall() {
    List<String> sources = nf("void run() { com.google.common.collect.ImmutableList.of(1, 2); }");

    assertThat(Build.plain(sources).breaches())
        .singleElement()
        .satisfies(
            finding -> {
              assertThat(finding.site()).hasToString("Nf.run(Nf.java:2)");
              assertThat(finding.message()).contains("ImmutableList.of()", "JDK's collections");
            });
  }

  @Test
  void anUnreadClockInTheUsersOwnCodeIsStillRefused() {
    assertThat(Build.plain(nf("static final long T = System.nanoTime(); void run() {}")).breaches())
        .singleElement()
        .satisfies(finding -> assertThat(finding.message()).contains("nanoTime"));
  }
}
