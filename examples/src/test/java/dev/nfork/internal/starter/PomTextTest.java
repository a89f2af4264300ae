package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.ByteArrayInputStream;
import java.nio.charset.Charset;
import java.text.ParseException;
import java.util.List;
import java.util.Random;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.xml.sax.InputSource;

class PomTextTest {
  private static final List<String> SPACE =
      List.of("", " ", "\r\n\t", "<!-- <parent><version>9</version> é -->", "<?m2e <version> ?>");
  private static final List<String> DECOYS =
      List.of(
          "",
          "<version>0.1.0</version>",
          "<a b='>' c=\"/>\" />",
          "<a><parent><version>0.1.0</version></parent></a>",
          "<name><![CDATA[</name><parent>]]> 1 > 0 &amp; été</name>");

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "ISO-8859-1", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
  void changesOnlyTheParentsVersionAsTheJdksParserSeesIt(String encoding) throws Exception {
    Charset charset = Charset.forName(encoding);
    Random random = new Random(18);
    for (int round = 0; round < 40; round++) {
      String pom =
          "<?xml version='1.0' encoding='%s'?>~<project>~^<parent >~<version>~#~</version\n>~</parent>^~</project>~"
              .formatted(encoding.startsWith("x-") ? "UTF-16" : encoding)
              .replace("#", random.nextBoolean() ? "#" : "<![CDATA[ # ]]>");
      while (pom.contains("~") || pom.contains("^")) {
        pom =
            pom.replaceFirst("~", SPACE.get(random.nextInt(SPACE.size())))
                .replaceFirst("\\^", DECOYS.get(random.nextInt(DECOYS.size())));
      }

      PomText text = new PomText(pom.replace("#", "0.1.0").getBytes(charset));
      byte[] edited = text.withParent("version", "0.10.0").bytes();

      assertThat(text.parent("version")).as(pom).isEqualTo("0.1.0");
      assertThat(edited).as(pom).isEqualTo(pom.replace("#", "0.10.0").getBytes(charset));
      assertThat(
              XPathFactory.newDefaultInstance()
                  .newXPath()
                  .evaluate(
                      "/project/parent/version", new InputSource(new ByteArrayInputStream(edited))))
          .isEqualToIgnoringWhitespace("0.10.0");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "<p/>, <p>new</p>",
    "<p /><!-- why -->, <p>new</p><!-- why -->",
    "<p></p>, <p>new</p>",
    "<p> my folder/pom.xml </p>, <p> new </p>",
    "'', '\r\n\t<p>new</p>'"
  })
  void setsAnElementThatIsEmptyOrMissing(String before, String after) throws ParseException {
    String pom =
        "\uFEFF<!DOCTYPE project [<!ENTITY a 'b'>]><project>&oslash;<parent>\r\n\r\n"
            + "\t<version>1</version>%s</parent></project>";
    assertThat(new PomText(pom.formatted(before).getBytes(UTF_8)).withParent("p", "new").bytes())
        .isEqualTo(pom.formatted(after).getBytes(UTF_8));
  }

  @ParameterizedTest
  @CsvSource({
    "'<project>\n<a>\n</project>', a tag that is not closed, 2",
    "'<project>\n\n</a></project>', a closing tag that nothing opens, 3",
    "'<project>\r\n<<<<<<< HEAD\n</project>', a broken tag, 2",
    "'<project>\n<!-- </project>', a broken tag, 2",
    "<project>, a tag that is not closed, 1"
  })
  void namesTheLineOfAFault(String pom, String fault, int line) {
    assertThatExceptionOfType(ParseException.class)
        .isThrownBy(() -> new PomText(pom.getBytes(UTF_8)))
        .withMessage(fault)
        .returns(line, ParseException::getErrorOffset);
  }
}
