package dev.nfork.internal.structures;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.tx.Evidence;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class StatementTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          c.n++;                        | c.n += 4;
          --c.n;                        | c.n -= 4;
          c.n += a + b;                 | c.n += 4 * (a + b);
          c.n = c.n + p.length();       | c.n += 4 * p.length();
          all().get(f(p.n)).n -= 2;     | all().get(f(p.n)).n -= 4 * 2;
          if (c.n == 0 && ++d.n > 9) {  | d.n += 4;
          if (big) c.n += p.length();   | c.n += 4 * p.length();
          c.n = 1 + c.n;                | c.n += 4 * amount;
          c.next++;                     | cell.n += 4 * amount;
          ''                            | cell.n += 4 * amount;
          """)
  void aSumIsTakenApartOrGetsStandIns(String text, String fourTimes) {
    Statement sum =
        Statement.of(
            new Evidence.Assignment("n", Evidence.Use.SUM, Evidence.When.NEVER, "A.java:1", text),
            "Cell");

    assertThat(sum.addingTo(sum.variable(), 4)).isEqualTo(fourTimes);
  }
}
