package dev.nfork.internal.starter;

import dev.nfork.internal.text.UsageException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Maven's local repository. */
record LocalRepository(Path folder) {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(env\\.)?([^}]+)}");

  /** Looks where Maven does: its options, the user's settings, then those of its installation. */
  static LocalRepository find(Map<String, String> environment, Path userHome) {
    String options =
        environment.getOrDefault("MAVEN_OPTS", "")
            + " "
            + environment.getOrDefault("MAVEN_ARGS", "");
    Path home = property(options, "user.home").map(Path::of).orElse(userHome);
    return new LocalRepository(
        property(options, "maven.repo.local")
            .or(() -> setting(home.resolve(".m2/settings.xml")))
            .or(() -> installationSettings(environment).flatMap(LocalRepository::setting))
            .map(text -> Path.of(expand(text, environment, home)))
            .orElse(home.resolve(".m2/repository")));
  }

  /** The value of the last {@code -Dname=value}. */
  private static Optional<String> property(String options, String name) {
    return Pattern.compile("(?<!\\S)-D" + Pattern.quote(name) + "=(\\S+)")
        .matcher(options)
        .results()
        .reduce((_, later) -> later)
        .map(match -> match.group(1));
  }

  private static Optional<Path> installationSettings(Map<String, String> environment) {
    for (String folder : environment.getOrDefault("PATH", "").split(File.pathSeparator, -1)) {
      Path mvn = Path.of(folder, "mvn");
      if (Files.isExecutable(mvn)) {
        try {
          return Optional.of(mvn.toRealPath().resolveSibling("../conf/settings.xml"));
        } catch (IOException e) {
          throw new UsageException("Cannot follow " + mvn + ": pass --repository DIR.", e);
        }
      }
    }
    return Optional.empty();
  }

  private static Optional<String> setting(Path settings) {
    if (!Files.exists(settings)) {
      return Optional.empty();
    }
    try {
      var factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setAttribute(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      var parser = factory.newDocumentBuilder();
      // Without a handler, the parser prints an error as well as throwing it.
      parser.setErrorHandler(new DefaultHandler());
      Node element =
          parser.parse(settings.toFile()).getElementsByTagName("localRepository").item(0);
      return Optional.ofNullable(element)
          .map(node -> node.getTextContent().strip())
          .filter(text -> !text.isEmpty());
    } catch (IOException | SAXException | ParserConfigurationException e) {
      throw new UsageException(
          "Cannot read %s (%s): correct it, or pass --repository DIR."
              .formatted(settings, e.getMessage()),
          e);
    }
  }

  private static String expand(String text, Map<String, String> environment, Path home) {
    return VARIABLE
        .matcher(text)
        .replaceAll(variable -> Matcher.quoteReplacement(value(variable, environment, home)));
  }

  private static String value(MatchResult variable, Map<String, String> environment, Path home) {
    String name = variable.group(2);
    String value =
        variable.group(1) != null
            ? environment.get(name)
            : name.equals("user.home") ? home.toString() : System.getProperty(name);
    if (value == null) {
      throw new UsageException(
          "Maven's local repository depends on %s, which is not set: pass --repository DIR."
              .formatted(variable.group()));
    }
    return value;
  }
}
