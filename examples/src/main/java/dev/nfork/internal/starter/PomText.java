package dev.nfork.internal.starter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.Objects.requireNonNull;

import java.nio.charset.Charset;
import java.text.ParseException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A user's POM, for reading and setting the elements of its {@code parent} with no other byte
 * changed. The JDK's parsers neither write back what they read nor give exact offsets, and they
 * refuse the HTML entities that Maven accepts. So this only follows the tags.
 */
final class PomText {
  private static final Pattern TOKEN =
      Pattern.compile(
          """
            <!--.*?--> | <\\?.*?\\?> | <!DOCTYPE [^>\\[]*+ (?:\\[.*?]\\s*+)? >
          | <!\\[CDATA\\[ \\s*+ (?<data>.*?) \\s* ]]>
          | </ (?<close>[^\\s>]++) \\s*+ >
          | < (?<open>[^\\s<>/!?]++) (?:[^<>/"']++ | "[^"]*+" | '[^']*+')*+ (?<empty>/)? >
          | \\s++ | (?<word>[^<\\s]++)
          """,
          Pattern.COMMENTS | Pattern.DOTALL);

  private record Span(int start, int end) {}

  /** Its words are its text, less white space and comments. */
  private record Element(String name, Span openingTag, List<Span> words) {}

  /** An element of {@code parent}, and where it ends. */
  private record Found(Element element, int end) {}

  private final Charset charset;
  private final String text;
  private final Map<String, Found> ofParent = new HashMap<>();

  /** The exception's offset is a line number. */
  PomText(byte[] bytes) throws ParseException {
    charset = charsetOf(bytes);
    text = new String(bytes, charset);
    Deque<Element> open = new ArrayDeque<>();
    Matcher token = TOKEN.matcher(text);
    for (int at = 0; at < text.length(); at = token.end()) {
      if (!token.region(at, text.length()).lookingAt()) {
        throw malformed("a broken tag", at);
      }
      if (token.group("open") != null) {
        open.addLast(
            new Element(token.group("open"), new Span(at, token.end()), new ArrayList<>()));
      }
      String closed = token.group("empty") != null ? token.group("open") : token.group("close");
      if (closed != null) {
        close(open, closed, new Span(at, token.end()));
      }
      String kind = token.group("data") != null ? "data" : "word";
      if (token.group(kind) != null && !open.isEmpty()) {
        open.getLast().words().add(new Span(token.start(kind), token.end(kind)));
      }
    }
    if (!open.isEmpty()) {
      throw unclosed(open.getLast());
    }
  }

  /** Latin-1 gives back any bytes, and finds the tags in any encoding that extends ASCII. */
  private static Charset charsetOf(byte[] bytes) {
    String start = new String(bytes, 0, Math.min(bytes.length, 2), ISO_8859_1);
    return switch (start) {
      case "\376\377", "\0<" -> UTF_16BE;
      case "\377\376", "<\0" -> UTF_16LE;
      default -> ISO_8859_1;
    };
  }

  private void close(Deque<Element> open, String name, Span tag) throws ParseException {
    if (open.stream().noneMatch(element -> element.name().equals(name))) {
      throw malformed("a closing tag that nothing opens", tag.start());
    }
    Element element = open.removeLast();
    if (!element.name().equals(name)) {
      throw unclosed(element);
    }
    if (open.stream().map(Element::name).toList().equals(List.of("project", "parent"))) {
      ofParent.put(name, new Found(element, tag.end()));
    }
  }

  private ParseException unclosed(Element element) {
    return malformed("a tag that is not closed", element.openingTag().start());
  }

  private ParseException malformed(String what, int at) {
    return new ParseException(what, (int) (text.substring(0, at) + " ").lines().count());
  }

  /** The text of an element of {@code parent}; empty if there is none. */
  String parent(String name) {
    Found found = ofParent.get(name);
    return found == null
        ? ""
        : found.element().words().stream()
            .map(word -> text.substring(word.start(), word.end()))
            .collect(Collectors.joining(" "));
  }

  /** This POM, with an element of {@code parent} set. A new one goes after the version. */
  PomText withParent(String name, String value) throws ParseException {
    Found found = ofParent.get(name);
    String whole = "<%1$s>%2$s</%1$s>".formatted(name, value);
    if (found == null) {
      Found version = requireNonNull(ofParent.get("version"));
      return replacing(
          new Span(version.end(), version.end()), spaceBefore(version.element()) + whole);
    }
    List<Span> words = found.element().words();
    if (!words.isEmpty()) {
      return replacing(new Span(words.getFirst().start(), words.getLast().end()), value);
    }
    Span tag = found.element().openingTag();
    return tag.end() == found.end()
        ? replacing(tag, whole)
        : replacing(new Span(tag.end(), tag.end()), value);
  }

  /** The line ending and the indentation. */
  private String spaceBefore(Element element) {
    int start = element.openingTag().start();
    String space = text.substring(text.substring(0, start).stripTrailing().length(), start);
    return space.replaceFirst("(?s).*?(\\R[ \\t]*)\\z", "$1");
  }

  private PomText replacing(Span span, String replacement) throws ParseException {
    return new PomText(
        (text.substring(0, span.start()) + replacement + text.substring(span.end()))
            .getBytes(charset));
  }

  byte[] bytes() {
    return text.getBytes(charset);
  }
}
