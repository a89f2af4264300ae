package dev.nfork.internal.processor.model;

import java.util.Map;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns documentation comments into plain text. Only javac has a parser for them. */
final class Javadoc {
  private static final Pattern BLOCK_TAG_OR_PARAGRAPH =
      Pattern.compile("(?m)^\\s*@\\w|<p>|\\n\\s*\\n");
  private static final Pattern MARKUP =
      Pattern.compile(
          "\\{@(?<tag>\\w+)\\s*(?<body>(?:[^{}]|\\{[^{}]*})*)}|`(?<code>[^`]*)`"
              + "|</?[a-zA-Z][^<>]*>|&(?<entity>lt|gt|amp|quot|nbsp);");
  private static final Pattern REFERENCE_AND_LABEL =
      Pattern.compile("([^\\s(]*(?:\\([^)]*\\))?)\\s*(.*)");
  private static final Pattern SENTENCE_END = Pattern.compile("(?<!\\be\\.g|\\bi\\.e)\\.\\s");
  private static final Map<String, String> ENTITIES =
      Map.of("lt", "<", "gt", ">", "amp", "&", "quot", "\"", "nbsp", " ");

  private Javadoc() {}

  /** The first sentence of a comment. */
  static String summary(@Nullable String comment) {
    if (comment == null) {
      return "";
    }
    String paragraph = BLOCK_TAG_OR_PARAGRAPH.split(comment.strip(), 2)[0].replaceAll("\\s+", " ");
    String text =
        MARKUP.matcher(paragraph).replaceAll(match -> Matcher.quoteReplacement(plain(match)));
    Matcher end = SENTENCE_END.matcher(text);
    return (end.find() ? text.substring(0, end.start() + 1) : text).strip();
  }

  private static String plain(MatchResult markup) {
    if (markup.group("tag") != null) {
      String body = markup.group("body").strip();
      return markup.group("tag").startsWith("link") ? linkText(body) : body;
    }
    if (markup.group("entity") != null) {
      return ENTITIES.getOrDefault(markup.group("entity"), "");
    }
    return Objects.requireNonNullElse(markup.group("code"), "");
  }

  private static String linkText(String link) {
    Matcher parts = REFERENCE_AND_LABEL.matcher(link);
    return parts.matches() && !parts.group(2).isEmpty()
        ? parts.group(2)
        : link.replaceFirst("^#", "").replace('#', '.');
  }
}
