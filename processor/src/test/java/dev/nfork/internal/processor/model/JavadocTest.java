package dev.nfork.internal.processor.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class JavadocTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          '  One~ line. Two.'                            | One line.
          No full stop~~<p>More.                         | No full stop
          Before a tag~ @return more                     | Before a tag
          '@return only a tag'                           | ''
          Up to 0.8, e.g. this. Two.                     | Up to 0.8, e.g. this.
          A {@code List<T>} of {@code {flows}}.          | A List<T> of {flows}.
          See {@link Map#get(int, int) it}, {@link #x}.  | See it, x.
          <b>1 &lt; 2</b> &amp;amp; `<i>` for $1 < 3.    | 1 < 2 &amp; <i> for $1 < 3.
                                                         | ''
          """)
  void aSummaryIsTheFirstSentenceAsPlainText(String comment, String expected) {
    assertThat(Javadoc.summary(comment == null ? null : comment.replace('~', '\n')))
        .isEqualTo(expected);
  }
}
